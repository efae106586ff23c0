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

    // In a capture without timestamps, packets are dated by the last slot counter seen.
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

    /// <summary>Whether to put timestamps into a port's capture, or to go by another program's in a capture.</summary>
    public bool UsesTimestamps { get; init; }

    /// <summary>Where to offer a port's link to other programs, if anywhere.</summary>
    public TcpAddress? ServeAt { get; init; }

    public void Watch(ILine line)
    {
        using KissServer? server = ServeAt == null ? null : new KissServer(line, ServeAt);
        using var reader = new PortReader(line, server, run.Stop);
        void Pump(TimedLink link)
        {
            while (reader.Next() is PortReader.Chunk chunk)
            {
                link.TakeLive(chunk);
                server?.WriteNews(run.Messages);
                run.OnWaitingForInput();
            }
        }

        Show(Pump, UsesTimestamps, captureName: null);
    }

    public void Watch(string capturePath)
    {
        StartTimer();
        using InputFile file = run.OpenInput(capturePath);
        void Pump(TimedLink link)
        {
            byte[] buffer = new byte[ChunkBytes];
            while (!run.Stop.IsCancellationRequested && file.Stream.Read(buffer) is > 0 and int count)
                link.TakeRecorded(buffer.AsSpan(0, count));
            link.FinishRecorded();
        }

        bool wasTimedByUs = file.Head.StartsWith(KissTimestamp.Encode(KissTimestamp.ClockStart));
        Show(Pump, UsesTimestamps || wasTimedByUs, file.Name);
    }

    private void StartTimer()
    {
        if (Duration is TimeSpan duration)
            run.StopAfter(duration);
    }

    /// <param name="pump">Gives the link all the bytes that there are.</param>
    private void Show(Action<TimedLink> pump, bool usesTimestamps, string? captureName)
    {
        using OutputFile? capture = run.OpenOptionalRecording(CapturePath);
        using OutputFile? pcapFile = run.OpenOptionalRecording(PcapPath);
        using OutputFile? picture = run.OpenOptionalPicture(PlotPath);
        run.StopWhenReaderLeaves();
        if (captureName == null)
            StartTimer();

        PcapWriter? pcap = pcapFile == null ? null : new PcapWriter(pcapFile.Stream);
        PassPlot? plot = picture == null ? null : new PassPlot(PlotSpan);
        bool isLiveTable = captureName == null && Format != null;
        bool hasUtc = isLiveTable || usesTimestamps;
        var printer = new PacketPrinter(run.Report, run.Messages, Format, hasUtc);
        var dater = new PacketDater(printer.Print);
        var parser = new TelemetryParser(packet =>
        {
            _lastSlot = (packet as Detections)?.Slot ?? _lastSlot;
            dater.Add(packet);
            plot?.Add(packet);
        })
        {
            OnPacket = words => pcap?.Write(dater.Now - DateTime.UnixEpoch ?? TimeOfLastSlot(), words),
        };

        plot?.CountLossesOf(parser);
        parser.BoardWasReset += _ => dater.NoteReset();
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
            pump(new TimedLink(parser, dater, capture?.Stream, usesTimestamps));
        }
        catch (OperationCanceledException)
        {
            // Stopping is how a recording ends.
        }
        catch (BoardException)
        {
            // What came before the cable was pulled cannot be recorded again.
            dater.Flush();
            Keep();
            throw;
        }

        dater.Flush();
        if (captureName != null && !run.Stop.IsCancellationRequested)
            RequireAPacket(parser, captureName);
        Keep();
        Summarise(parser);
        WarnOfDoubtfulTimes(dater.DoubtfulFrames);
    }

    private TimeSpan TimeOfLastSlot() => TimeSpan.FromMicroseconds((long)_lastSlot * DataRates.SlotMicroseconds);

    private void WarnOfDoubtfulTimes(long frames)
    {
        if (frames == 0)
            return;

        run.Messages.WriteLine(
            $"{frames:N0} frames came as the port was opened, and no later packet told how long they had waited. "
                + "They may be older than their times say."
        );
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
