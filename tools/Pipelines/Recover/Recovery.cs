using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Signals;

/// <summary>From IQ to payloads, in constant memory: the flags, the firmware's detector, and then each detection demodulated and decoded.</summary>
public sealed class Recovery
{
    private const int ShiftsToTry = 4;

    // The detector's length is seldom off by more, and it errs long when other frames continue the path.
    private const int FragmentsShorter = 4;
    private const int FragmentsLonger = 3;

    // A length that is measured this near to the detector's has been tried already.
    private const int FragmentsAlike = 2;

    private readonly DecoderSettings _settings;
    private readonly Dehopper _dehopper;
    private readonly FineSync _fine;
    private readonly PayloadDecoder _fastDecoder;
    private readonly List<RecoveredFrame> _held = [];

    /// <param name="settings">For real air, with the placement's guard.</param>
    /// <param name="onPart">Sees the spectrogram.</param>
    public Recovery(
        IIqSource recording,
        ChannelPlacement placement,
        DecoderSettings settings,
        Action<ReadOnlySpan<float>>? onPart = null
    )
    {
        _settings = settings;
        var baseband = new Baseband(recording, placement, settings.Window + 8);
        Flags = new FlagDetector(baseband, onPart);
        _dehopper = new Dehopper(baseband, new HopMap(settings));
        _fine = new FineSync(_dehopper, settings.MaxDrift);
        Decoder = new PayloadDecoder(settings.DataRate);
        _fastDecoder = new PayloadDecoder(settings.FastestRate);
    }

    public FlagDetector Flags { get; }

    /// <summary>The decoder of the only rate, or of the slower of two.</summary>
    public PayloadDecoder Decoder { get; }

    public int Detections { get; private set; }

    public Action? OnSlot { get; init; }

    /// <summary>The detector's settings for recovery. It may be generous, because the payload's checks remove what is false.</summary>
    public static DecoderSettings Settings(ChannelPlacement placement, int maxDrift)
    {
        DecoderSettings settings = DecoderSettings.ForAir(placement.Rate);
        (settings.Guard, settings.MaxDrift, settings.MissPercent, settings.MinConfidencePercent) = (
            placement.Guard,
            maxDrift,
            25,
            10
        );
        return settings;
    }

    /// <summary>Passes on the frames in order of time.</summary>
    public void Run(Action<RecoveredFrame> output)
    {
        void ReleaseBefore(double slot)
        {
            _held
                .Where(frame => frame.Place.Start / Units.FragmentBits < slot)
                .OrderBy(frame => frame.Place.Start)
                .ToList()
                .ForEach(output);
            _held.RemoveAll(frame => frame.Place.Start / Units.FragmentBits < slot);
        }

        IRowSource rows = Flags.Observe(_ =>
        {
            OnSlot?.Invoke();
            ReleaseBefore(Flags.Slots - _settings.Window - 6);
        });
        new Replay(_settings).Run([rows], detection =>
        {
            Detections++;
            if (Demodulate(detection) is RecoveredFrame frame)
                Hold(frame);
        });
        ReleaseBefore(double.MaxValue);
    }

    /// <summary>A frame can be detected twice, or under a sequence that begins like its own. The clearer reading stands.</summary>
    private void Hold(RecoveredFrame frame)
    {
        int same = _held.FindIndex(other =>
            Math.Abs(other.Place.Start - frame.Place.Start) < Units.FragmentBits
            && other.Payload.SequenceEqual(frame.Payload)
        );
        if (same < 0)
            _held.Add(frame);
        else if (frame.Margin > _held[same].Margin)
            _held[same] = frame;
    }

    private RecoveredFrame? Demodulate(Frame detection)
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
        return _fine.Refine(coarse, wholeFragments);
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
        var whole = new Demodulator(_dehopper, place, rate.MaxFragments(), rate.MinFragments() - 1);
        int endBit = whole.End(whole.Shifts().First());
        int measured = Math.Max(rate.MinFragments(), (endBit + Units.FragmentBits - 1) / Units.FragmentBits);
        if (Math.Abs(measured - alreadyTried) <= FragmentsAlike)
            return null;
        return Decode(_fine.Refine(place, measured - 1), rate, measured);
    }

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
            int end = demodulator.End(shift);
            foreach (int bytes in lengths.OrderBy(bytes => Math.Abs(PayloadCode.AirBits(rate, bytes) - end)))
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
    private static int[] PayloadLengths(DataRate rate, int fewestFragments, int mostFragments) =>
        [
            .. from bytes in Enumerable.Range(1, PayloadCode.MaxBytes(rate))
            let fragments = PayloadCode.Fragments(rate, bytes)
            where fragments >= fewestFragments && fragments <= mostFragments
            select bytes,
        ];
}
