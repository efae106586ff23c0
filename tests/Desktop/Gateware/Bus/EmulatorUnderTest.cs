namespace OnboardDecoder.Tests;

internal sealed class EmulatorUnderTest : IConcentratorUnderTest
{
    private readonly EmulatedConcentrator _emulator = new(channels: 1) { WidestChannel = PlainHost.Widest };

    public ISpiBus Spi => _emulator;

    public void EndSlot(bool[] row)
    {
        int columns = _emulator.RunningColumns(0);
        if (row == null || columns == 0)
        {
            _emulator.EndSlot();
            return;
        }

        // The virtual board narrows a matrix to the channel in the same way.
        ushort[] narrowed = Rows.New(columns);
        new OneRow(row).Recentre(columns).Read(narrowed);
        _emulator.EndSlot(narrowed);
    }

    public void Reset() => _emulator.Reset();

    public void SetNextSlot(uint slot) => _emulator.SlotCounter = slot;

    public void Dispose() { }

    private sealed class OneRow(bool[] flags) : IRowSource
    {
        public int Columns => flags.Length;

        public bool Read(Span<ushort> row)
        {
            foreach (int column in Enumerable.Range(0, Columns).Where(column => flags[column]))
                Rows.Set(row, column);
            return true;
        }
    }
}
