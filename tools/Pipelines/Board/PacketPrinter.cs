using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>Prints telemetry for people or, given a format, its frames alone as decode does.</summary>
internal sealed class PacketPrinter(TextWriter output, TextWriter messages, FrameFormat? format, bool hasUtc)
{
    private readonly FrameWriter? _frames = format == null ? null : new FrameWriter(output, format.Value, hasUtc);

    /// <param name="clock">Dates the frames in the packet, if their time is known.</param>
    public void Print(Telemetry packet, SlotClock? clock)
    {
        if (packet is Detections batch)
        {
            foreach (Frame frame in batch.Frames)
                Print(frame, hasUtc ? clock?.StartOf((uint)frame.Slot) : null);
        }
        else if (packet is Failure failure)
        {
            Announce("failure", failure.Describe());
        }
        else if (_frames == null)
        {
            PrintOther(packet);
        }
    }

    public void Print(BoardReset reset) => Announce("reset", reset.Describe());

    /// <summary>
    /// A table of frames has no place for such news, so there it is a message, after the frames before it.
    /// </summary>
    private void Announce(string kind, string text)
    {
        if (_frames == null)
        {
            PrintLine(kind, text);
            return;
        }

        output.Flush();
        messages.WriteLine(text);
    }

    private void Print(Frame frame, DateTime? utc)
    {
        if (_frames == null)
            PrintLine("frame", utc == null ? frame.ToString() : $"{frame}, at {FrameWriter.IsoText(utc)}");
        else
            _frames.Write(frame, utc);
    }

    private void PrintOther(Telemetry packet)
    {
        switch (packet)
        {
            case Housekeeping health:
                string counts = health.Describe([Counter.Slots, Counter.Detections, .. health.Faults]);
                PrintLine("housekeeping", $"{health.Times}; {counts}");
                break;
            case SettingsReport report:
                PrintLine("settings", report.Describe());
                break;
            case HeardFlags flags:
                int busy = flags.Row.Sum(word => ushort.PopCount(word));
                PrintLine("flags", $"slot {flags.Slot}, channel {flags.Channel}, {busy} of {flags.Columns} busy");
                break;
            case Reply reply:
                string values = string.Join(", ", reply.Values);
                PrintLine("reply", $"{reply.Opcode} {reply.CommandCount}: {reply.Status} ({values})");
                break;
        }
    }

    private void PrintLine(string kind, string text) => output.WriteLine($"{kind, -14}{text}");
}
