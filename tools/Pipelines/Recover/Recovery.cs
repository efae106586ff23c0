using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Signals;

/// <summary>
/// From IQ to payloads, in constant memory: the samples become flags, the firmware detects frames in the flags, and a
/// receiver goes back to the samples of each detection.
/// </summary>
public sealed class Recovery
{
    // The detector may be generous, because the payload's checks remove what is false. But above a fifth of
    // misses it searches without its gate, and a busy channel then overloads it.
    private const int GenerousMissPercent = 20;
    private const int GenerousConfidencePercent = 10;

    // The flags run a little behind the samples, and synchronising may move a frame to before its detection. So a
    // frame can begin this many slots before the detector's window, and samples are kept for a little longer still.
    private const int FrameLeadSlots = 6;
    private const int SampleLeadSlots = 8;

    private readonly DecoderSettings _settings;
    private readonly FrameReceiver _receiver;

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
        var baseband = new Baseband(recording, placement, settings.Window + SampleLeadSlots);
        Flags = new FlagDetector(baseband, onPart);
        _receiver = new FrameReceiver(baseband, settings);
    }

    public FlagDetector Flags { get; }

    /// <summary>The decoder of the only rate, or of the slower of two.</summary>
    public PayloadDecoder Decoder => _receiver.Decoder;

    public int Detections { get; private set; }

    public Action? OnSlot { get; init; }

    /// <summary>The detector's settings for recovery.</summary>
    public static DecoderSettings Settings(ChannelPlacement placement, int maxDrift)
    {
        DecoderSettings settings = DecoderSettings.ForAir(placement.Rate);
        settings.Guard = placement.Guard;
        settings.MaxDrift = maxDrift;
        settings.MissPercent = GenerousMissPercent;
        settings.MinConfidencePercent = GenerousConfidencePercent;
        return settings;
    }

    /// <summary>Passes on the frames in order of time.</summary>
    public void Run(Action<RecoveredFrame> output)
    {
        var queue = new RecoveredFrameQueue(output);

        void EndSlot(ReadOnlySpan<ushort> row)
        {
            OnSlot?.Invoke();
            queue.ReleaseBefore(Flags.Slots - _settings.Window - FrameLeadSlots);
        }

        void Receive(Frame detection)
        {
            Detections++;
            if (_receiver.Receive(detection) is RecoveredFrame frame)
                queue.Add(frame);
        }

        new Replay(_settings).Run([Flags.Observe(EndSlot)], Receive);
        queue.ReleaseAll();
    }
}
