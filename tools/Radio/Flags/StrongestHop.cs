namespace OnboardDecoder.Signals;

/// <summary>
/// How far the strongest recent hop stood above the floor. A very strong transmitter has spurs that hop with it, and so
/// look like frames. A steady carrier's spurs stand still and mislead nobody, so a carrier does not count here.
/// </summary>
internal sealed class StrongestHop(int columns)
{
    // What is steady in a column follows its excess down at once, and up by 3 dB a slot. A hop is 9 dB above that.
    private const int SteadyRise = Level.Doubling;
    private const int AboveSteady = 3 * Level.Doubling;

    // A hop that straddles two slots seems weaker than it is, so the memory of a whole one fades by only 1.5 dB a slot.
    private const int Fade = Level.Doubling / 2;

    private readonly int[] _steady = new int[columns];
    private bool _hasHistory;

    public int Excess { get; private set; }

    public void Add(ReadOnlySpan<int> excesses)
    {
        if (!_hasHistory)
            excesses.CopyTo(_steady);
        _hasHistory = true;

        Excess = Math.Max(Excess - Fade, 0);
        for (int column = 0; column < columns; column++)
        {
            int excess = excesses[column];
            if (excess > _steady[column] + AboveSteady)
                Excess = Math.Max(Excess, excess);
            _steady[column] = Math.Min(excess, _steady[column] + SteadyRise);
        }
    }
}
