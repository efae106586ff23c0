using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>
/// From one detection to its payload. No header is read, so the frame's exact start, its code rate and its length are
/// found by trying the likely ones until a payload passes its checks.
/// </summary>
internal sealed class HeaderlessReceiver(
    Dehopper dehopper,
    PayloadDecoder decoder,
    IReadOnlyList<CodeRate> codeRates,
    int maxDrift
)
{
    /// <summary>The detector's length is seldom short by more than this.</summary>
    public const int FragmentsLonger = 3;

    // It errs long more often, when other frames continue the path.
    private const int FragmentsShorter = 4;

    // A length that is measured this near to the detector's has been tried already.
    private const int FragmentsAlike = 2;

    // Each further shift costs a try at every length, and is less likely to be right than the last.
    private const int ShiftsToTry = 4;

    // The fine search covers more than two of the coarse search's steps.
    private const double FineReachHertz = 150;

    // A frame is measured anew on no more than its first so many fragments, since the others may not be its own.
    private const int SurestFragments = 7;

    // Hz/s. Half of this moves the ends of the coarse search's fragments by less than half a step of its filters.
    private const double DriftStep = 100;

    private readonly double[] _anyDrift =
    [
        .. Enumerable.Range(0, (int)Math.Round(maxDrift / DriftStep) + 1).Select(steps => -steps * DriftStep),
    ];
    private readonly SearchRange _range = SearchRange.OfAnyDrift(FineReachHertz, maxDrift);
    private readonly Format[] _formats = [.. codeRates.SelectMany(FormatsOf)];

    /// <summary>Bits of margin that pay for searching other channels beside this one.</summary>
    public double ExtraMargin { get; init; }

    /// <summary>Where the detector says that a frame is.</summary>
    public static Alignment PlaceOf(Frame detection) =>
        new(
            detection.Sequence,
            Start: detection.Slot * Units.FragmentBits,
            Hertz: detection.Offset * Units.ColumnHertz,
            detection.DriftHertzPerSecond ?? 0
        );

    /// <summary>The detected frame, or null if no payload passes. The window must still hold its samples.</summary>
    public RecoveredFrame? Receive(Frame detection)
    {
        int expected = detection.Fragments;
        Alignment coarse = CoarseSync.Refine(dehopper, PlaceOf(detection), WholeFragments(expected));
        return ReceiveNear(coarse, expected);
    }

    /// <summary>The same for a frame that a board has reported, with its drift or without.</summary>
    public RecoveredFrame? ReceiveReported(Frame report)
    {
        double[] drifts = report.DriftHertzPerSecond is short drift ? [drift] : _anyDrift;
        Alignment coarse = CoarseSync.RefineReport(dehopper, PlaceOf(report), WholeFragments(report.Fragments), drifts);
        return ReceiveNear(coarse, report.Fragments);
    }

    private RecoveredFrame? ReceiveNear(Alignment coarse, int expected)
    {
        Alignment place = FineSync.Refine(dehopper, coarse, WholeFragments(expected), _range);

        int tries = 0;
        return Decode(place, expected, ref tries) ?? DecodeAtMeasuredLength(place, expected, ref tries);
    }

    /// <summary>The last fragment may be short, and so is left out of measurements if there are others.</summary>
    private static int WholeFragments(int fragments) => Math.Max(1, fragments - 1);

    private static IEnumerable<Format> FormatsOf(CodeRate codeRate) =>
        from bytes in Enumerable.Range(1, FrameLimits.MostBytes(codeRate, headers: 1))
        select new Format(
            codeRate,
            bytes,
            PayloadCode.Fragments(codeRate, bytes),
            PayloadCode.AirBits(codeRate, bytes)
        );

    /// <summary>
    /// Now and then the detector loses a frame half way, or follows others past its end. The signal itself tells.
    /// </summary>
    private RecoveredFrame? DecodeAtMeasuredLength(Alignment place, int alreadyTried, ref int tries)
    {
        int sure = Math.Min(WholeFragments(alreadyTried), SurestFragments);
        var whole = new Demodulator(dehopper, place, FrameLimits.MostFragments * Units.FragmentBits, sure);
        int endBit = whole.End(whole.Shifts().First());
        int measured = (endBit + Units.FragmentBits - 1) / Units.FragmentBits;
        if (measured == 0 || Math.Abs(measured - alreadyTried) <= FragmentsAlike)
            return null;
        return Decode(FineSync.Refine(dehopper, place, WholeFragments(measured), _range), measured, ref tries);
    }

    /// <summary>Tries the likeliest starts, each with the lengths near the expected number of fragments.</summary>
    private RecoveredFrame? Decode(Alignment place, int expected, ref int tries)
    {
        int fewest = expected - FragmentsShorter;
        int most = Math.Min(expected + FragmentsLonger, FrameLimits.MostFragments);
        Format[] formats = Array.FindAll(_formats, format => format.Fragments >= fewest && format.Fragments <= most);
        var demodulator = new Demodulator(dehopper, place, most * Units.FragmentBits, WholeFragments(expected));
        foreach (int shift in demodulator.Shifts().Take(ShiftsToTry))
        {
            var soft = new SoftBits(demodulator.SoftBits(shift));
            int endBit = demodulator.End(shift);
            foreach (Format format in formats.OrderBy(format => Math.Abs(format.AirBits - endBit)))
            {
                tries++;
                double margin = PayloadDecoder.MarginOfTry(PayloadDecoder.RequiredMargin, tries) + ExtraMargin;
                if (decoder.Try(soft, format.CodeRate, format.Bytes, margin) is DecodedPayload payload)
                    return RecoveredFrame.Of(place.Later(shift), payload, format.CodeRate, dehopper.ChannelLayout);
            }
        }

        return null;
    }

    private sealed record Format(CodeRate CodeRate, int Bytes, int Fragments, int AirBits);
}
