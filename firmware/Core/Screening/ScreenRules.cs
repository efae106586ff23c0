namespace OnboardDecoder.Firmware;

/// <summary>
/// How strict the screen is in this slot. Forgiving a free cell costs little in a quiet channel. In a busy one it lets
/// through many times more noise, and gains little, because other frames fill the cells that a weak one misses.
/// </summary>
internal sealed class ScreenRules(AirHistory history, Odds odds)
{
    /// <summary>The share of the sequences is searched in this many parts, so that some can be left out.</summary>
    internal const int AllParts = Effort.Strict;

    /// <summary>
    /// The fragments of the shortest slow frame, without the last, which may be too short to set its flag.
    /// </summary>
    internal const int SureSlowFragments = 7;

    /// <summary>Whether the gate passes a lane with a free cell.</summary>
    internal bool GateForgives;

    /// <summary>Whether the confirmation does.</summary>
    internal bool ConfirmationForgives;

    /// <summary>Whether a lane that the gate forgave must be whole in the confirmation.</summary>
    internal bool ForgivesOnlyOnce;

    /// <summary>
    /// Whether to weigh all of a frame's twins, and not only until one is clearly real. A weak twin of a drifting frame
    /// fades where it crosses a column, and gives too short a length. In a busy channel, some twins are noise.
    /// </summary>
    internal bool WeighsEveryTwin;

    /// <summary>The fragments in a row that a strict confirmation wants of a slow frame.</summary>
    internal int SlowFragments;

    /// <summary>
    /// The fewest fragments, among those in the ring, that could bring a fast frame to the threshold.
    /// </summary>
    internal int FragmentsToBeBelieved;

    /// <summary>Whether a frame that ends with the gate's cells must also match in a lane next to its own.</summary>
    internal bool ShortestNeedTwins;

    /// <summary>The same for a frame with a free cell.</summary>
    internal int FragmentsToOutweighAMiss;

    /// <summary>Whether the <see cref="Lookout"/> has asked for every sequence, in place of the slot's share.</summary>
    internal bool SearchesAllSequences;

    /// <summary>How many of <see cref="AllParts"/> to search.</summary>
    internal int Parts;

    // The occupancy up to which a free cell is forgiven. One bank of lanes can afford it for longest. Several pass
    // several times the words, and more still if a frame may end with the gate's cells.
    private const int OneBankGatePercent = 52;
    private const int OneBankConfirmationPercent = 62;
    private const int ConfirmationPercent = 30;
    private const int SlowGatePercent = 26;
    private const int FastGatePercent = 20;

    // Up to this level, the gate and the confirmation may each forgive a cell of the same frame.
    private const int TwiceForgivingLevel = 12;

    // In a crowded channel the shortest frames are seldom believed, and most of what looks like them is noise. So from
    // this level on, the confirmation wants one fragment more for every few levels.
    private const int CrowdedLevel = 25;
    private const int LevelsPerFragment = 3;

    // Short frames that only just reach the threshold are the dearest to find, and are shed before whole sequences are.
    // The screen then acts as if the level were this much higher, and a fast frame needed this much more evidence.
    private const int ShedLevels = 7;
    private const int ShedMargin = 9 * Evidence.Nat / 2;

    // In a busy channel other frames explain some of a frame's cells. So one that ends with the gate's cells needs this
    // much evidence to spare, or else the support of a twin. That is fitted for the fewest instructions at the same F1.
    private const int ExplainedShare = 9 * Evidence.Nat / 4;

    // The occupancy is a running mean, in which the newest slot has this many parts in one.
    private const int Smoothing = 8;

    // With fewer busy cells than this in a slot, a lookout often finds that there is nothing to search for. It would
    // overlook a fragment in a steady column, so there must be few of those.
    private const int QuietCells = 18;
    private const int MostSteadyWords = 2;

    private int _smoothedLevel;
    private int _quietLevel;
    private int _gateLevel;
    private int _confirmationLevel;
    private bool _gateMayForgive;
    private bool _mayDrift;
    private int _headerCells;

    internal void Configure(DecoderSettings settings)
    {
        int gatePercent = settings.FastestRate.IsFast() ? FastGatePercent : SlowGatePercent;
        int confirmationPercent = ConfirmationPercent;
        if (settings.Banks == 1)
        {
            gatePercent = OneBankGatePercent;
            confirmationPercent = OneBankConfirmationPercent;
        }

        _gateLevel = gatePercent * AirHistory.Levels / 100;
        _confirmationLevel = settings.AllowedMisses > 0 ? confirmationPercent * AirHistory.Levels / 100 : 0;
        _mayDrift = settings.MaxDrift > 0;
        _gateMayForgive = settings.AllowedMisses > 0 && !settings.CountsMisses;

        // Each of a fast frame's two headers is worth a cell and a half.
        _headerCells = settings.IgnoreHeaders ? 0 : 3;
        _smoothedLevel = 0;

        // The lookout knows the gate's usual cells, and eight grids.
        bool gateIsUsual =
            !settings.IgnoreHeaders && !settings.CountsMisses && settings.ShortestFrame >= Lookout.FragmentSlots;
        bool hasLookout = gateIsUsual && settings.Grids == DataRates.EuropeanGrids;
        _quietLevel = hasLookout ? QuietCells * AirHistory.Levels / (settings.Grids * settings.Positions) : 0;
    }

    /// <summary>
    /// Takes note of the slot that is due to enter the ring, and says whether to ask the <see cref="Lookout"/> first.
    /// </summary>
    internal bool NoteLevel(int tick)
    {
        _smoothedLevel += history.Level[tick & AirHistory.RowMask] - _smoothedLevel / Smoothing;
        return _smoothedLevel < _quietLevel * Smoothing && history.Steady.SteadyWords <= MostSteadyWords;
    }

    /// <summary>Sets the rules for that slot.</summary>
    internal void Choose(int effort)
    {
        int level = _smoothedLevel / Smoothing;
        GateForgives = _gateMayForgive && effort == Effort.Full && level < _gateLevel;
        ForgivesOnlyOnce = GateForgives && level > TwiceForgivingLevel;
        WeighsEveryTwin = GateForgives && (_mayDrift || ForgivesOnlyOnce);
        ConfirmationForgives = effort == Effort.Full && level < _confirmationLevel;
        SlowFragments = SlowFragmentsAt(effort <= Effort.Strict ? level + ShedLevels : level);
        Parts = effort < AllParts ? effort : AllParts;

        // Slots differ, so a cell is allowed to be worth a little more than the mean.
        int worth = history.WorthByLevel[level] + 1;
        int needed = odds.NeededFromCells(worth);
        if (effort <= Effort.Strict)
            needed += ShedMargin;
        FragmentsToBeBelieved = FragmentsFor(needed, worth);
        ShortestNeedTwins = !GateForgives && FragmentsFor(needed + ExplainedShare, worth) > Lookout.FragmentSlots;
        FragmentsToOutweighAMiss = FragmentsFor(needed + worth + history.CostByLevel[level], worth);
    }

    private static int SlowFragmentsAt(int level)
    {
        int fragments = SureSlowFragments + (level > CrowdedLevel ? (level - CrowdedLevel) / LevelsPerFragment : 0);
        return fragments < AirRows.Fragments ? fragments : AirRows.Fragments;
    }

    private int FragmentsFor(int evidence, int worth)
    {
        int fragments = (evidence + worth - 1) / worth - _headerCells;
        return fragments < AirRows.Fragments ? fragments : AirRows.Fragments;
    }
}
