using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>
/// From one detection to its payload. No header is read, so the frame's exact start, its data rate and its length are
/// found by trying the likely ones until a payload passes its checks.
/// </summary>
internal sealed class FrameReceiver
{
    // Each further shift costs a try at every length, and is less likely to be right than the last.
    private const int ShiftsToTry = 4;

    // The detector's length is seldom off by more, and it errs long when other frames continue the path.
    private const int FragmentsShorter = 4;
    private const int FragmentsLonger = 3;

    // A length that is measured this near to the detector's has been tried already.
    private const int FragmentsAlike = 2;

    private readonly DecoderSettings _settings;
    private readonly Dehopper _dehopper;
    private readonly FineSync _fineSync;
    private readonly PayloadDecoder _fastDecoder;

    public FrameReceiver(Baseband baseband, DecoderSettings settings)
    {
        _settings = settings;
        _dehopper = new Dehopper(baseband, new HopMap(settings));
        _fineSync = new FineSync(_dehopper, settings.MaxDrift);
        Decoder = new PayloadDecoder(settings.DataRate);
        _fastDecoder = new PayloadDecoder(settings.FastestRate);
    }

    /// <summary>The decoder of the only rate, or of the slower of two.</summary>
    public PayloadDecoder Decoder { get; }

    /// <summary>The detected frame, or null if no payload passes. The baseband must still hold its samples.</summary>
    public RecoveredFrame? Receive(Frame detection)
    {
        // Both rates have the same hops and modulation, so one alignment serves for either.
        Alignment place = Align(detection);
        foreach (DataRate rate in LikelierRateFirst(detection))
        {
            int expected = Math.Clamp(detection.Fragments, rate.MinFragments(), rate.MaxFragments());
            RecoveredFrame? frame = Decode(place, rate, expected) ?? DecodeAtMeasuredLength(place, rate, expected);
            if (frame != null)
                return frame;
        }

        return null;
    }

    private Alignment Align(Frame detection)
    {
        double startBit = detection.Slot * Units.FragmentBits;
        double hertz = detection.Offset * Units.ColumnHertz;
        var detected = new Alignment(detection.Sequence, startBit, hertz, detection.DriftHertzPerSecond ?? 0);

        // The last fragment may be short.
        int wholeFragments = detection.Fragments - 1;
        Alignment coarse = CoarseSync.Refine(_dehopper, detected, wholeFragments);
        return _fineSync.Refine(coarse, wholeFragments);
    }

    private DataRate[] LikelierRateFirst(Frame detection)
    {
        if (!_settings.HearsBothRates)
            return [_settings.DataRate];

        DataRate slow = _settings.DataRate;
        DataRate fast = _settings.FastestRate;
        return detection.DataRate == (byte)fast ? [fast, slow] : [slow, fast];
    }

    /// <summary>
    /// Now and then the detector loses a frame half way, or follows others past its end. The signal itself tells.
    /// </summary>
    private RecoveredFrame? DecodeAtMeasuredLength(Alignment place, DataRate rate, int alreadyTried)
    {
        var whole = new Demodulator(_dehopper, place, rate.MaxFragments(), sure: rate.MinFragments() - 1);
        int endBit = whole.End(whole.Shifts().First());
        int measured = Math.Max(rate.MinFragments(), (endBit + Units.FragmentBits - 1) / Units.FragmentBits);
        if (Math.Abs(measured - alreadyTried) <= FragmentsAlike)
            return null;
        return Decode(_fineSync.Refine(place, measured - 1), rate, measured);
    }

    /// <summary>Tries the likeliest starts, each with the lengths near the expected number of fragments.</summary>
    private RecoveredFrame? Decode(Alignment place, DataRate rate, int expected)
    {
        int fewest = Math.Max(expected - FragmentsShorter, rate.MinFragments());
        int most = Math.Min(expected + FragmentsLonger, rate.MaxFragments());
        int[] lengths = PayloadLengths(rate, fewest, most);
        var demodulator = new Demodulator(_dehopper, place, most, sure: expected - 1);
        PayloadDecoder decoder = rate == _settings.DataRate ? Decoder : _fastDecoder;
        foreach (int shift in demodulator.Shifts().Take(ShiftsToTry))
        {
            float[] soft = demodulator.SoftBits(shift);
            int endBit = demodulator.End(shift);
            int BitsFromEnd(int bytes) => Math.Abs(PayloadCode.AirBits(rate, bytes) - endBit);

            foreach (int bytes in lengths.OrderBy(BitsFromEnd))
            {
                if (decoder.Try(soft, bytes) is not DecodedPayload payload)
                    continue;

                Alignment shifted = place with { Start = place.Start + shift };
                int fragments = PayloadCode.Fragments(rate, bytes);
                double snrDb = demodulator.SignalToNoise(shift);
                return new RecoveredFrame(shifted, payload.Bytes, fragments, payload.Margin, snrDb) { Rate = rate };
            }
        }

        return null;
    }

    /// <summary>The byte counts that make a frame of so many fragments.</summary>
    private static int[] PayloadLengths(DataRate rate, int fewestFragments, int mostFragments)
    {
        List<int> lengths = [];
        for (int bytes = 1; bytes <= PayloadCode.MaxBytes(rate); bytes++)
        {
            int fragments = PayloadCode.Fragments(rate, bytes);
            if (fragments >= fewestFragments && fragments <= mostFragments)
                lengths.Add(bytes);
        }

        return [.. lengths];
    }
}
