using OnboardDecoder.Bench;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>Sends flags into a board, and reports how its frames compare with the desktop's.</summary>
internal sealed class HilPipeline(RunContext run)
{
    private const int MaxSlotsOfAFile = 1_000_000;

    // How far a live input may get ahead of the board before the user is told.
    private const double SecondsBehindToWarn = 5;

    // The gateware reports ten times a second, but a simulated one may have to wait for a busy desktop.
    private static readonly TimeSpan PatienceForGateware = TimeSpan.FromSeconds(5);

    private TimeSpan _setUpTime;
    private bool _hasWarned;

    /// <summary>What the report calls the recording.</summary>
    public required string Name { get; init; }

    /// <summary>Whether the flags come down a pipe, and so may never end.</summary>
    public required bool IsLive { get; init; }

    /// <summary>The serial port of the board's link.</summary>
    public required string BoardPort { get; init; }

    /// <summary>The serial port of the concentrator, if the flags are to go through it and over SPI.</summary>
    public string? ConcentratorPort { get; init; }

    public int? Effort { get; init; }

    public bool RealTime { get; init; }

    public bool IsStrict { get; init; }

    public bool AllowsNoFrames { get; init; }

    public string? KnownPath { get; init; }

    public string? OutputPath { get; init; }

    public string? CapturePath { get; init; }

    public string? JUnitPath { get; init; }

    public string? PlotPath { get; init; }

    /// <summary>Returns whether the board passed.</summary>
    public bool Run(Func<DecodeJob> openJob, Func<SerialLine> openLine)
    {
        using OutputFile? junit = JUnitPath == null ? null : run.OpenOutput(JUnitPath);
        HilReport report;
        try
        {
            using DecodeJob job = openJob();
            report = Compare(job, openLine);
        }
        catch (Exception error)
            when (error is InputException or IOException or BoardException or OperationCanceledException)
        {
            // The report of an earlier run must not stand for this one.
            string cause = error is OperationCanceledException ? "The run was interrupted." : error.Message;
            Save(new HilReport(0, TimeSpan.Zero, 0, [], []) { Failure = cause }, junit);
            throw;
        }

        report.WriteSummary(run.Report);
        Save(report, junit);
        return report.Passed;
    }

    private HilReport Compare(DecodeJob job, Func<SerialLine> openLine)
    {
        if (ConcentratorPort != null)
            RequireFitForConcentrator(job, ConcentratorPort);
        using OutputFile? picture = run.OpenOptionalPicture(PlotPath);
        List<Frame> known = KnownFrames.Read(run, KnownPath, job);

        // A file is read whole first, so that a bad row is found before the board is touched.
        IEnumerable<int> channels = Enumerable.Range(0, job.Channels.Length);
        FlagMatrix[] matrices = IsLive ? [] : [.. channels.Select(channel => job.Load(channel, MaxSlotsOfAFile))];
        IRowSource[] rows = IsLive ? [.. channels.Select(job.Quiet)] : [.. matrices.Select(matrix => matrix.Reader())];
        int? slots = IsLive ? null : matrices.Max(matrix => matrix.Slots);

        using SerialLine line = openLine();
        using SerialLine? replayLine = ConcentratorPort == null ? null : new(ConcentratorPort, ReplayProtocol.Baud);
        ReplayPortClient? replayPort = replayLine == null ? null : new(replayLine);
        replayPort?.RequireGateware(ConcentratorPort!, line, PatienceForGateware, run.Stop);
        using OutputFile? capture = run.OpenOptionalRecording(CapturePath);
        using OutputFile? output = run.OpenOptionalRecording(OutputPath);
        FrameWriter? frames = FrameWriterFor(output);
        using ProgressLine progress = run.NewProgress();

        // Stopping is how a live run ends, and the board must then still bring out its last frames.
        var board = new BoardClient(line, IsLive ? CancellationToken.None : run.Stop) { Capture = capture?.Stream };
        var hil = new HilRun(board, job.Settings, rows)
        {
            ReplayPort = replayPort,
            Known = known,
            Effort = Effort ?? Firmware.Effort.Full,
            RealTime = RealTime,
            IsStrict = IsStrict,
            AllowsNoFrames = AllowsNoFrames,
            OnFrame = frame => frames?.Write(frame),
            OnSlot = slot =>
            {
                if (slots is int all)
                    progress.Show(slot, "slots sent", Math.Min(1, (double)slot / all));
                else
                    KeepUp(slot, board);
            },
        };

        run.WhileInputWaits = hil.Attend;
        HilReport report = hil.Run();
        run.WhileInputWaits = null;
        output?.Commit();
        capture?.Commit();
        if (picture != null)
            LatencyPlot.Save(hil.Measured!, picture);
        return report;
    }

    private void RequireFitForConcentrator(DecodeJob job, string port)
    {
        bool isSameDevice =
            FileIdentity.OfPath(port) is FileIdentity device && device == FileIdentity.OfPath(BoardPort);
        if (isSameDevice || port == BoardPort)
        {
            throw new InputException(
                "--port and --concentrator-port name the same port. The first is the board's link, and the second is "
                    + "the concentrator's USB serial port."
            );
        }

        const string Otherwise = "Leave --concentrator-port out to send the flags over the board's link.";
        if (job.Channels.Length > 1)
            throw new InputException($"The concentrator has one channel, not {job.Channels.Length}. {Otherwise}");
        if (job.Settings.Columns > ReplayProtocol.Columns)
        {
            throw new InputException(
                $"These settings need {job.Settings.Columns:N0} columns, guard band included, and the concentrator "
                    + $"serves {ReplayProtocol.Columns}. {Otherwise}"
            );
        }
    }

    /// <summary>A live run prints its frames before its summary, unless they have been sent elsewhere.</summary>
    private FrameWriter? FrameWriterFor(OutputFile? output)
    {
        if (output != null)
            return new FrameWriter(output.Text, FrameFormat.Csv);
        if (!IsLive)
            return null;

        run.StopWhenReaderLeaves();
        return new FrameWriter(run.Report, FrameFormat.Csv);
    }

    /// <summary>Lets the frames leave, and says once if the board works for longer than the slots last.</summary>
    private void KeepUp(int slot, BoardClient board)
    {
        run.OnWaitingForInput();

        // The concentrator waits for nobody, so there a slow board misses slots, which the report tells.
        if (ConcentratorPort != null)
            return;
        if (slot == 0)
            _setUpTime = board.ListeningTime;

        TimeSpan airTime = TimeSpan.FromMicroseconds((long)slot * DataRates.SlotMicroseconds);
        TimeSpan behind = board.ListeningTime - _setUpTime - airTime;
        if (_hasWarned || behind.TotalSeconds < SecondsBehindToWarn)
            return;

        _hasWarned = true;
        run.Messages.WriteLine(
            "The board is slower than the air, so a live source will have to wait or drop samples. " + "Lower --effort."
        );
    }

    private void Save(HilReport report, OutputFile? junit)
    {
        if (junit == null)
            return;

        report.WriteJUnit(junit.Stream, Name);
        junit.Commit();
    }
}
