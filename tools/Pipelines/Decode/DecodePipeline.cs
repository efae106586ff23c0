using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Plots;
using OnboardDecoder.Profiling;
using OnboardDecoder.Recordings;
using OnboardDecoder.Solvers;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Pipelines;

/// <summary>From matrices to frames, through the firmware or one of the solvers on the ground.</summary>
internal sealed class DecodePipeline(RunContext run, DecodeJob job)
{
    private const int MaxCellsOnTheGround = 100_000_000;

    // When a row is read, the firmware has yet to see it, and may still be working on the one before.
    private const int SlotsOnTheLink = 2;

    private readonly CellCounts _cells = new();

    public required Method Method { get; init; }

    public required BoardModel Board { get; init; }

    public required IReadOnlyList<Frame> Known { get; init; }

    /// <summary>How long cover may spend on a channel.</summary>
    public TimeSpan TimeLimit { get; init; }

    public FrameFormat Format { get; init; }

    public string? OutputPath { get; init; }

    public string? CapturePath { get; init; }

    public string? PlotPath { get; init; }

    public PlotSpan PlotSpan { get; init; }

    public void Run()
    {
        using OutputFile output = run.OpenRows(OutputPath);
        using OutputFile? capture = run.OpenOptionalRecording(CapturePath);
        using OutputFile? picture = run.OpenOptionalPicture(PlotPath);
        MatrixPlot? plot = picture == null ? null : PlotFirstChannel();
        var writer = new FrameWriter(output.Text, Format);
        void Report(Frame frame)
        {
            writer.Write(job.InBoardsSlots(frame));
            plot?.AddFrame(frame);
        }

        Housekeeping? health = null;
        if (Method is Method.Ilp or Method.Cover)
            SolveAllChannels().ForEach(Report);
        else
            health = RunFirmwareAndCountCells(Report, capture?.Stream);

        job.EndProgress();
        output.Commit();
        capture?.Commit();
        plot?.Save(picture!);
        Summarise(writer.Count, health);
    }

    private MatrixPlot PlotFirstChannel()
    {
        var plot = new MatrixPlot(new HopMap(job.Settings), job.Channels[0].Columns)
        {
            Span = PlotSpan,
            Messages = run.Messages,
        };
        job.Channels[0] = job.Channels[0].Observe(plot.AddRow);
        return plot;
    }

    private Housekeeping RunFirmwareAndCountCells(Action<Frame> report, Stream? capture)
    {
        var censuses = new CellCensus[job.Channels.Length];
        for (int channel = 0; channel < censuses.Length; channel++)
        {
            IRowSource rows = job.Channels[channel];
            IEnumerable<Frame> known = Known.Where(frame => frame.Channel == channel);
            censuses[channel] = new CellCensus(job.Settings, rows.Columns, known, _cells);
            job.Channels[channel] = rows.Observe(censuses[channel].AddRow);
        }

        void CountAndReport(Frame frame)
        {
            censuses[frame.Channel].AddFrame(frame);
            report(frame);
        }

        Housekeeping health = job.Settings.IsAir
            ? RunFirmwareAndRate(CountAndReport, capture)
            : RunFirmware(CountAndReport, capture);
        foreach (CellCensus census in censuses)
            census.Finish();
        return health;
    }

    /// <summary>The link's record of a frame in real air has no room for its clean fragments.</summary>
    private Housekeeping RunFirmwareAndRate(Action<Frame> report, Stream? capture)
    {
        var rater = new AirRater(job.Settings, Known, report);

        // The rows tell the time, so that the last frames before a silence do not wait for its end. A modelled board
        // may fall behind the rows, and a frame is then rated without those that it reports late.
        void OnRow(ReadOnlySpan<ushort> row) => rater.Reach(job.Slots - job.Settings.Window - SlotsOnTheLink);
        for (int channel = 0; channel < job.Channels.Length; channel++)
            job.Channels[channel] = job.Channels[channel].Observe(OnRow);

        Housekeeping health = RunFirmware(rater.Add, capture);
        rater.Finish();
        return health;
    }

    private Housekeeping RunFirmware(Action<Frame> report, Stream? capture)
    {
        if (Board.InstructionsPerSlot != null)
            return PacedReplay.Run(job.Settings, job.Channels, Board, report, Known, capture);

        var replay = new Replay(job.Settings)
        {
            Baud = Board.Baud,
            Effort = Board.Effort,
            Capture = capture,
            Known = Known,
        };
        return replay.Run(job.Channels, report);
    }

    private List<Frame> SolveAllChannels()
    {
        List<Frame> frames = [];
        for (int channel = 0; channel < job.Channels.Length; channel++)
        {
            int columns = job.Settings.Columns;
            FlagMatrix matrix = job.Load(channel, MaxCellsOnTheGround / columns).Recentre(columns);
            List<Frame> solved = Solve(matrix);
            CountCells(matrix, solved);
            frames.AddRange(solved.Select(frame => frame with { Channel = channel }));
        }

        return [.. frames.Order()];
    }

    private void CountCells(FlagMatrix matrix, List<Frame> frames)
    {
        var census = new CellCensus(job.Settings, matrix.Columns, frames, _cells);
        for (int slot = 0; slot < matrix.Slots; slot++)
            census.AddRow(matrix.Row(slot));
        census.Finish();
    }

    private List<Frame> Solve(FlagMatrix matrix)
    {
        using ProgressLine progress = run.NewProgress();
        if (Method == Method.Ilp)
        {
            void OnSlot(int slot) => progress.Report(slot, "slots", (double)slot / matrix.Slots);
            return IntegerProgram.Solve(job.Settings, matrix, OnSlot);
        }

        var cover = new CoverSolver(job.Settings, matrix)
        {
            TimeLimit = TimeLimit,
            OnSweep = sweep => progress.Report(sweep, "sweeps", null),
        };
        List<Frame> frames = cover.Solve();
        if (cover.RanOutOfTime)
            run.Messages.WriteLine("The time limit was reached, so this is the best estimate so far.");
        return frames;
    }

    private void Summarise(long frames, Housekeeping? health)
    {
        run.Messages.WriteLine($"{frames:N0} frames in {job.Slots:N0} slots.");
        long slots = job.Slots * job.Channels.Length;
        Overload? overload = health == null ? null : new Overload(health, Board, job.Settings, slots);
        new DecodeHints(job, _cells) { Overload = overload }.Write(run.Messages, frames);
        if (health == null)
            return;

        if (Board.InstructionsPerSlot is int speed)
        {
            run.Messages.WriteLine(
                $"At {speed:N0} IL instructions a slot, the board lost {health[Counter.SlotsMissed]:N0} slots, "
                    + $"and shed work in {health[Counter.SlotsShed]:N0}."
            );
        }

        if (health.Faults.Any())
            run.Messages.WriteLine($"The firmware counted: {health.Describe(health.Faults)}.");
    }
}
