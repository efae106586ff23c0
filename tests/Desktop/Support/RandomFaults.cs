namespace OnboardDecoder.Tests;

/// <summary>Inflicts a random fault on a board about once a minute, for up to 12 seconds.</summary>
internal sealed class RandomFaults(FaultyBoard board, int lastSlot)
{
    private const int MeanSlotsBetween = 600;
    private const int LongestSlots = 120;

    private readonly Random _random = new(2);
    private Kind _kind;

    private enum Kind
    {
        None = -1,
        StuckLow,
        StuckHigh,
        Corrupt,
        Throwing,
        Repeating,
        StalledLink,
        ThrowingLink,
        Jam,
        Garbage,
        FlippedHop,
        Reset,
    }

    /// <summary>The counters that a day of these faults must exercise.</summary>
    public static Counter[] Counted { get; } =
    [
        Counter.SpiStatusErrors,
        Counter.SpiRecordErrors,
        Counter.SpiExceptions,
        Counter.SlotsRepeated,
        Counter.SlotsJammed,
        Counter.ConcentratorResets,
        Counter.FifoOverflows,
        Counter.LinkStalls,
        Counter.LinkErrors,
        Counter.FramingErrors,
        Counter.TableRepairs,
        Counter.DetectionsDropped,
    ];

    /// <summary>The slot after the latest fault.</summary>
    public int Ends { get; private set; } = -100;

    /// <summary>Whether the caller should jam the present slot.</summary>
    public bool IsJamming { get; private set; }

    public List<(int Slot, int Sequence)> Flips { get; } = [];

    public void BeforeSlot(int slot)
    {
        if (slot >= Ends && slot > 10 && slot < lastSlot && _random.Next(MeanSlotsBetween) == 0)
        {
            _kind = (Kind)_random.Next((int)Kind.Reset + 1);
            Ends = slot + _random.Next(1, LongestSlots);
        }

        Kind now = slot < Ends ? _kind : Kind.None;
        board.Bus = now <= Kind.Repeating ? (BusFault)(now + 1) : BusFault.None;
        board.Rig.Link.BytesPerWrite = now == Kind.StalledLink ? 0 : int.MaxValue;
        board.LinkThrows = now == Kind.ThrowingLink;
        IsJamming = now == Kind.Jam;
        if (now == Kind.Garbage)
            board.Rig.Link.Send(_random.GetItems<byte>([0, 1, 0xC0, 0xDB, 0x11], 50));
        if (now == Kind.FlippedHop && slot == Ends - 1)
        {
            Flips.Add((slot, _random.Next(384)));
            board.Loop.HopTable.Hops(Flips[^1].Sequence)[_random.Next(32)] ^= (byte)(1 << _random.Next(8));
        }

        if (now == Kind.Reset && slot == Ends - 1)
        {
            // The counter is set forward again, so that frames keep the numbers that the checks know.
            board.Rig.Concentrator.Reset();
            board.Rig.Concentrator.SlotCounter = (uint)slot;
        }
    }
}
