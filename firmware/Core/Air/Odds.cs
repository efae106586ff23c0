namespace OnboardDecoder.Firmware;

/// <summary>
/// How much evidence makes a frame believable. The constants are fitted so that, in simulation, about half the frames
/// at even odds are real. To fit them again, decode with --min-confidence 0.1 and score the frames by their confidence.
/// </summary>
internal sealed class Odds
{
    /// <summary>The evidence of a frame that is as likely real as not.</summary>
    internal int Even;

    /// <summary>The least evidence of a frame that is reported.</summary>
    internal int Threshold;

    /// <summary>
    /// The least evidence of a candidate that is kept. It is lower, because twins may yet come to its support.
    /// </summary>
    internal int Admission;

    private const int FittedMargin = 32;

    // A real frame straddles two slots and two columns, and so tends to match twice in each. Noise seldom does.
    private const int TwinSupport = 5 * Evidence.Nat / 4;
    private const int AdmissionSlack = 3 * Evidence.Nat / 4;

    // A path that may drift, or has no headers, fits noise more easily.
    private const int DriftFreedom = 6;
    private const int HeaderlessFreedom = 8;

    // A busy slot earns a bonus: frames are likelier there, and much of what is busy will be explained. The bonus is
    // twice the amount by which a cell's worth falls short of the neutral one.
    private const int NeutralWorth = 2 * Evidence.Nat;
    private const int LeastWorth = Evidence.Nat / 2;

    // Frames that were lost or not searched for leave cells that nothing explains, and noise is made of those.
    private const int FullDoubt = 4 * Evidence.Nat;
    private const int SlotsThatSkippingIsRemembered = 16;

    private int _doubt;
    private int _doubtfulSlots;
    private int _skippedPercentSum;
    private int _window;

    /// <summary>The evidence that a frame's twins add.</summary>
    internal static int OfTwins(int twins)
    {
        int evidence = Twins.SpanSlots(twins) ? TwinSupport : 0;
        return Twins.SpanColumns(twins) ? evidence + TwinSupport : evidence;
    }

    internal void Configure(DecoderSettings settings)
    {
        int guessesPerSlot = settings.Sequences * settings.Offsets;
        Even = Evidence.OfRatio(guessesPerSlot, settings.Grids * settings.Positions) + FittedMargin;
        if (settings.MaxDrift > 0)
            Even += DriftFreedom;
        if (settings.IgnoreHeaders)
            Even += HeaderlessFreedom;

        Threshold = Even + Evidence.OfRatio(settings.MinConfidencePercent, 100 - settings.MinConfidencePercent);
        Admission = Threshold - AdmissionSlack;
        _window = settings.LongestFrame + settings.Window;
        _doubt = 0;
        _doubtfulSlots = 0;
        _skippedPercentSum = 0;
    }

    /// <summary>
    /// Says that a slot's flags were lost. The doubt lasts until every frame that they held has passed.
    /// </summary>
    internal void NoteLoss() => _doubtfulSlots = _window;

    /// <summary>Says that a share of this slot's sequences was not searched.</summary>
    internal void NoteSkipped(int percent) => _skippedPercentSum += percent;

    internal void BeginSlot()
    {
        int skippedPercent = _skippedPercentSum / SlotsThatSkippingIsRemembered;
        _skippedPercentSum -= skippedPercent;
        _doubt = FullDoubt * skippedPercent / 100;
        if (_doubtfulSlots != 0)
        {
            _doubtfulSlots--;
            _doubt = FullDoubt;
        }
    }

    /// <summary>What is added to the evidence of a frame's own cells, where a busy cell has this worth.</summary>
    internal int Bonus(int worth) => 2 * (NeutralWorth - (worth < LeastWorth ? LeastWorth : worth)) - _doubt;

    /// <summary>The evidence that a frame's own cells must give for it to be kept.</summary>
    internal int NeededFromCells(int worth) => Admission - Bonus(worth);
}
