using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Signals;

/// <summary>A frame whose payload has passed its checks.</summary>
public sealed record RecoveredFrame(Alignment Place, byte[] Payload, int Fragments, double Margin, double SnrDb)
{
    /// <summary>From the recording's start to the first fragment.</summary>
    public double Seconds => Place.Start / Units.ColumnHertz;

    /// <summary>From the recording's start to the end of the last fragment.</summary>
    public double EndSeconds(DataRate rate) => Seconds + PayloadCode.AirBits(rate, Payload.Length) / Units.ColumnHertz;
}

/// <summary>From IQ to payloads, in constant memory: the flags, the firmware's detector, and then each detection demodulated and decoded.</summary>
public sealed class Recovery
{
    private const int ShiftsToTry = 4;

    // The detector's length is seldom off by more, and it errs long when other frames continue the path.
    private const int FragmentsShorter = 4;
    private const int FragmentsLonger = 3;

    private readonly DecoderSettings _settings;
    private readonly Dehopper _dehopper;
    private readonly FineSync _fine;
    private readonly List<RecoveredFrame> _held = [];

    /// <param name="settings">For real air, with the placement's guard.</param>
    /// <param name="onPart">Sees the spectrogram.</param>
    public Recovery(IIqSource recording, ChannelPlacement placement, DecoderSettings settings, Action<ReadOnlySpan<float>>? onPart = null)
    {
        _settings = settings;
        var baseband = new Baseband(recording, placement, settings.Window + 8);
        Flags = new FlagDetector(baseband, onPart);
        _dehopper = new Dehopper(baseband, new HopMap(settings));
        _fine = new FineSync(_dehopper, settings.MaxDrift);
        Decoder = new PayloadDecoder(settings.DataRate);
    }

    public FlagDetector Flags { get; }

    public PayloadDecoder Decoder { get; }

    public int Detections { get; private set; }

    public Action? OnSlot { get; init; }

    /// <summary>The detector's settings for recovery. It may be generous, because the payload's checks remove what is false.</summary>
    public static DecoderSettings Settings(ChannelPlacement placement, int maxDrift)
    {
        DecoderSettings settings = DecoderSettings.ForAir(placement.Rate);
        (settings.Guard, settings.MaxDrift, settings.MissPercent, settings.MinConfidencePercent) = (placement.Guard, maxDrift, 25, 10);
        return settings;
    }

    /// <summary>Passes on the frames in order of time.</summary>
    public void Run(Action<RecoveredFrame> output)
    {
        void ReleaseBefore(double slot)
        {
            _held.Where(frame => frame.Place.Start / Units.FragmentBits < slot).OrderBy(frame => frame.Place.Start).ToList().ForEach(output);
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
        int same = _held.FindIndex(other => Math.Abs(other.Place.Start - frame.Place.Start) < Units.FragmentBits && other.Payload.SequenceEqual(frame.Payload));
        if (same < 0)
            _held.Add(frame);
        else if (frame.Margin > _held[same].Margin)
            _held[same] = frame;
    }

    private RecoveredFrame? Demodulate(Frame detection)
    {
        DataRate rate = _settings.DataRate;
        var place = new Alignment(detection.Sequence, detection.Slot * Units.FragmentBits, detection.Offset * Units.ColumnHertz, detection.DriftHertzPerSecond ?? 0);
        place = _fine.Refine(CoarseSync.Refine(_dehopper, place, detection.Fragments - 1), detection.Fragments - 1);
        if (Decode(place, detection.Fragments) is RecoveredFrame frame)
            return frame;

        // Now and then the detector loses a frame half way, or follows others past its end. The signal itself tells.
        var whole = new Demodulator(_dehopper, place, rate.MaxFragments(), rate.MinFragments() - 1);
        int measured = Math.Max(rate.MinFragments(), (whole.End(whole.Shifts().First()) + Units.FragmentBits - 1) / Units.FragmentBits);
        return Math.Abs(measured - detection.Fragments) <= 2 ? null : Decode(_fine.Refine(place, measured - 1), measured);
    }

    private RecoveredFrame? Decode(Alignment place, int expected)
    {
        DataRate rate = _settings.DataRate;
        int sure = expected - 1, most = Math.Min(expected + FragmentsLonger, rate.MaxFragments());
        var demodulator = new Demodulator(_dehopper, place, most, sure);
        int[] lengths = [.. Enumerable.Range(1, PayloadCode.MaxBytes(rate))
            .Where(bytes => PayloadCode.Fragments(rate, bytes) is int fragments && fragments <= most && fragments >= Math.Max(rate.MinFragments(), expected - FragmentsShorter))];
        foreach (int shift in demodulator.Shifts().Take(ShiftsToTry))
        {
            float[] soft = demodulator.SoftBits(shift);
            int end = demodulator.End(shift);
            foreach (int bytes in lengths.OrderBy(bytes => Math.Abs(PayloadCode.AirBits(rate, bytes) - end)))
            {
                if (Decoder.Try(soft, bytes) is DecodedPayload payload)
                    return new RecoveredFrame(place with { Start = place.Start + shift }, payload.Bytes, PayloadCode.Fragments(rate, bytes), payload.Margin, demodulator.SignalToNoise(shift));
            }
        }

        return null;
    }
}
