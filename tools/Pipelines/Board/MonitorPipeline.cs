using OnboardDecoder.Bench;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>Shows the packets that come from a board or a capture, and records them.</summary>
internal sealed class MonitorPipeline(RunContext run)
{
    private const int ChunkBytes = 1 << 14;
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(100);

    // A capture has no clock, so its packets are dated by the last slot counter seen.
    private uint _lastSlot;
    private long _resets;

    /// <summary>If set, only the frames are printed, in this form.</summary>
    public FrameFormat? Format { get; init; }

    public string? CapturePath { get; init; }

    public string? PcapPath { get; init; }

    public string? PlotPath { get; init; }

    public PlotSpan PlotSpan { get; init; }

    /// <summary>How long to go on for, or null for as long as there is input.</summary>
    public TimeSpan? Duration { get; init; }

    public void Watch(ILine line)
    {
        int? Read(byte[] buffer)
        {
            run.OnWaitingForInput();
            return line.Read(buffer, LongestWait);
        }

        Show(Read, () => DateTime.UtcNow - DateTime.UnixEpoch, captureName: null);
    }

    public void Watch(string capturePath)
    {
        StartTimer();
        using InputFile file = run.OpenInput(capturePath);
        int? Read(byte[] buffer)
        {
            int count = file.Stream.Read(buffer);
            return count == 0 ? null : count;
        }

        Show(Read, () => TimeSpan.FromMicroseconds((long)_lastSlot * DataRates.SlotMicroseconds), file.Name);
    }

    private void StartTimer()
    {
        if (Duration is TimeSpan duration)
            run.StopAfter(duration);
    }

    /// <param name="read">Fills a buffer and returns the count, or null at the end.</param>
    /// <param name="now">The time to give a packet in the pcap file.</param>
    private void Show(Func<byte[], int?> read, Func<TimeSpan> now, string? captureName)
    {
        using OutputFile? capture = run.OpenOptionalRecording(CapturePath);
        using OutputFile? pcapFile = run.OpenOptionalRecording(PcapPath);
        using OutputFile? picture = run.OpenOptionalPicture(PlotPath);
        run.StopWhenReaderLeaves();
        if (captureName == null)
            StartTimer();

        PcapWriter? pcap = pcapFile == null ? null : new PcapWriter(pcapFile.Stream);
        var printer = new PacketPrinter(run.Report, run.Messages, Format);
        PassPlot? plot = picture == null ? null : new PassPlot(PlotSpan);
        var parser = new TelemetryParser(packet =>
        {
            _lastSlot = (packet as Detections)?.Slot ?? _lastSlot;
            printer.Print(packet);
            plot?.Add(packet);
        })
        {
            OnPacket = words => pcap?.Write(now(), words),
        };

        plot?.CountLossesOf(parser);
        using var watch = new ResetWatch(parser, isLive: captureName == null, reset =>
        {
            _resets++;
            printer.Print(reset);
            plot?.AddReset();
        });

        void Keep()
        {
            capture?.Commit();
            pcapFile?.Commit();
            plot?.Save(picture!);
        }

        try
        {
            Pump(read, parser, capture?.Stream);
        }
        catch (BoardException)
        {
            // What came before the cable was pulled cannot be recorded again.
            Keep();
            throw;
        }

        if (captureName != null && !run.Stop.IsCancellationRequested)
            RequireAPacket(parser, captureName);
        Keep();
        Summarise(parser);
    }

    private void Pump(Func<byte[], int?> read, TelemetryParser parser, Stream? capture)
    {
        byte[] buffer = new byte[ChunkBytes];
        var timestamps = new TimestampFilter();
        try
        {
            while (!run.Stop.IsCancellationRequested && read(buffer) is int count)
            {
                capture?.Write(buffer, 0, count);
                ArraySegment<byte> packets = timestamps.Apply(buffer.AsSpan(0, count));
                parser.Feed(packets.Array!, packets.Count);
            }
        }
        catch (OperationCanceledException)
        {
            // Stopping is how a recording ends.
        }
    }

    private static void RequireAPacket(TelemetryParser parser, string captureName)
    {
        if (parser.Packets == parser.Unknown)
        {
            throw new InputException(
                captureName,
                $"it holds no packet of link format {Packets.Version}. "
                    + "Is it a raw KISS capture, made at the right baud rate?"
            );
        }
    }

    private void Summarise(TelemetryParser parser)
    {
        string ending = parser.IsInsideFrame ? " The bytes end inside a packet." : "";
        string resets = _resets == 0 ? "" : $" Resets of the board: {_resets:N0}.";
        run.Report.Flush();
        run.Messages.WriteLine(
            $"{parser.Packets:N0} packets; {parser.Damaged} damaged, {parser.Lost} lost, "
                + $"{parser.Repeated} repeated, {parser.Unknown} of unknown kind.{ending}{resets}"
        );
    }
}
