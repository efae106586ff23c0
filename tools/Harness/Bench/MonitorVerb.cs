using System.CommandLine;
using OnboardDecoder.Bench;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

internal sealed class MonitorVerb : Verb
{
    private readonly Argument<string[]> _input;
    private readonly PortOptions _port;
    private readonly Option<double?> _seconds;
    private readonly Option<FrameFormat?> _format;
    private readonly Option<string?> _capture;
    private readonly Option<string?> _pcap;

    public MonitorVerb(Terminal terminal)
        : base("monitor", "Show the packets on a live port or in a capture, and record them.", terminal)
    {
        _input = Paths(
            "CAPTURE",
            "Raw KISS bytes, as --capture writes them; - for standard input. Give this or --port.",
            0,
            1
        );
        _port = new PortOptions(this, required: false);
        _seconds = SecondsOption();
        _format = Choice<FrameFormat>("--format", "Print only the frames, as decode does, in the order they came.");
        _capture = Text("--capture", "FILE", "Record the raw bytes.");
        _pcap = Text("--pcap", "FILE", "Record the sound packets for Wireshark.");
    }

    protected override int Run(ParseResult parsed)
    {
        string? path = parsed.GetValue(_input)?.FirstOrDefault();
        if (path != null == _port.IsGiven(parsed))
            throw new InputException("Give either a capture or --port.");
        OutputFile.RequireDistinct([path], parsed.GetValue(_capture), parsed.GetValue(_pcap));
        using InputFile? file = path == null ? null : Terminal.Open(path);
        using SerialLine? line = path == null ? _port.Open(parsed) : null;
        using OutputFile? capture = OutputFile.Optional(parsed.GetValue(_capture));
        using OutputFile? pcapFile = OutputFile.Optional(parsed.GetValue(_pcap));
        PcapWriter? pcap = pcapFile == null ? null : new PcapWriter(pcapFile.Stream);
        FrameWriter? frames = parsed.GetValue(_format) is FrameFormat format
            ? new FrameWriter(Terminal.Output, format)
            : null;

        // A capture has no clock, so its packets are dated by the last slot counter seen.
        uint slot = 0;
        var parser = new TelemetryParser(packet =>
        {
            slot = (packet as Detections)?.Slot ?? slot;
            Show(packet, frames);
        })
        {
            OnPacket = packet =>
                pcap?.Write(
                    line == null
                        ? TimeSpan.FromMicroseconds((long)slot * DataRates.SlotMicroseconds)
                        : DateTime.UtcNow - DateTime.UnixEpoch,
                    packet
                ),
        };

        byte[] buffer = new byte[1 << 14];
        using CancellationTokenSource stop = StopAfter(parsed.GetValue(_seconds));
        try
        {
            while (!stop.IsCancellationRequested)
            {
                int count = line?.Read(buffer, TimeSpan.FromMilliseconds(100)) ?? file!.Stream.Read(buffer);
                if (count == 0 && line == null)
                    break;
                capture?.Stream.Write(buffer, 0, count);
                capture?.Stream.Flush();
                parser.Feed(buffer, count);
                Terminal.Output.Flush();
            }
        }
        catch (BoardException)
        {
            // What came before the cable was pulled cannot be recorded again.
            Keep();
            throw;
        }

        if (file != null && parser.Packets == parser.Unknown)
        {
            throw new InputException(
                file.Name,
                $"it holds no packet of link format {Packets.Version}. Is it a raw KISS capture, made at the right baud rate?"
            );
        }

        Keep();
        Terminal.Messages.WriteLine(
            $"{parser.Packets:N0} packets; {parser.Damaged} damaged, {parser.Lost} lost, {parser.Repeated} repeated, {parser.Unknown} of unknown kind."
                + (parser.IsInsideFrame ? " The bytes end inside a packet." : "")
        );
        return Cli.Done;

        void Keep()
        {
            capture?.Commit();
            pcapFile?.Commit();
        }
    }

    private void Show(Telemetry packet, FrameWriter? frames)
    {
        if (packet is Detections batch)
        {
            foreach (Frame frame in batch.Frames)
            {
                if (frames != null)
                    frames.Write(frame);
                else
                    Terminal.Output.WriteLine($"frame         {frame}");
            }
        }
        else if (frames == null && packet is Housekeeping health)
        {
            Terminal.Output.WriteLine(
                $"housekeeping  {health.Times}; {health.Describe([Counter.Slots, Counter.Detections, .. health.Faults])}"
            );
        }
        else if (frames == null && packet is SettingsReport report)
        {
            Terminal.Output.WriteLine($"settings      {report.Describe()}");
        }
        else if (frames == null && packet is Reply reply)
        {
            Terminal.Output.WriteLine(
                $"reply         {reply.Opcode} {reply.CommandCount}: {reply.Status} ({string.Join(", ", reply.Values)})"
            );
        }
    }
}
