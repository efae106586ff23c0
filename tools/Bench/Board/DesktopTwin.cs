using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Bench;

/// <summary>
/// The firmware on the desktop. It gets each command that the board gets, and so says what the board must answer.
/// </summary>
internal sealed class DesktopTwin
{
    private readonly Rig _rig;
    private readonly SlotLoop _loop;
    private readonly TelemetryParser _parser;
    private readonly CommandEncoder _encoder = new();
    private List<Frame> _frames = [];
    private bool _hasReplied;

    public DesktopTwin(DecoderSettings settings, int channels, int effort)
    {
        // In real air a board's buffers bound its work in a slot, so the desktop must have the same ones. Slotted
        // decoding is exact, and a board that drops frames must fail.
        MemoryPlan plan = new Replay(settings) { BoardSized = settings.IsAir }.Plan(channels);
        _rig = new Rig(channels);
        _loop = new SlotLoop(_rig.Ports(), settings, plan);
        _parser = new TelemetryParser(Take);
        Execute(Telecommand.SetEffort(effort));
        Execute(Telecommand.Select(FlagSource.Link));
    }

    /// <summary>Returns the frames that the command brings out.</summary>
    public List<Frame> Execute(Telecommand command)
    {
        _frames = [];
        _hasReplied = false;
        _rig.Link.Send(_encoder.Encode(command));
        while (!_hasReplied)
        {
            _loop.Step();
            _rig.Link.Drain(_parser.Feed);
        }

        return _frames;
    }

    private void Take(Telemetry packet)
    {
        if (packet is Detections batch)
            _frames.AddRange(batch.Frames);
        _hasReplied |= packet is Reply;
    }
}
