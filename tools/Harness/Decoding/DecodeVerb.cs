using System.CommandLine;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Plots;
using OnboardDecoder.Profiling;
using OnboardDecoder.Recordings;
using OnboardDecoder.Solvers;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Harness;

internal sealed class DecodeVerb : Verb
{
    private const int MaxCellsOnTheGround = 100_000_000;

    private readonly DecoderOptions _decoder;
    private readonly KnownOption _known;
    private readonly Option<double?> _timeLimit;
    private readonly BoardModelOptions _board;
    private readonly Option<FrameFormat?> _format;
    private readonly Option<string?> _output;
    private readonly Option<string?> _capture;
    private readonly Option<string?> _plot;

    public DecodeVerb(Terminal terminal)
        : base("decode", "Find the frames in a matrix of busy flags, by running it through the firmware.", terminal)
    {
        _decoder = new DecoderOptions(this, offersSolvers: true);
        _known = new KnownOption(this);
        _timeLimit = Number<double>("--time-limit", "Seconds that cover may spend on a channel.", 0, 86_400, 20);
        _board = new BoardModelOptions(this);
        _format = Choice<FrameFormat>("--format", "CSV (the default) or JSON Lines.");
        _output = Text("--output", "FILE", "Write the frames here instead of standard output.");
        _capture = Text("--capture", "FILE", "Also write the raw KISS bytes that left the firmware.");
        _plot = Text(
            "--plot",
            "FILE.png",
            $"Also draw the first channel's first {MatrixPlot.MaxSlots:N0} slots, with the found frames."
        );
    }

    protected override int Run(ParseResult parsed)
    {
        Method method = _decoder.Settings.MethodOf(parsed);
        bool onTheGround = method is Method.Ilp or Method.Cover;
        if (onTheGround)
        {
            Refuse(
                parsed,
                "does not go with ilp or cover, which run on the ground and have no link.",
                [.. _board.All, _capture]
            );
        }

        if (method != Method.Cover)
            Refuse(parsed, "is for --method cover.", _timeLimit);
        OutputFile.RequireDistinct(
            [.. _decoder.Inputs(parsed), _known.Path(parsed)],
            parsed.GetValue(_output),
            parsed.GetValue(_capture),
            parsed.GetValue(_plot)
        );
        using DecodeJob job = _decoder.Open(parsed);
        BoardModel board = _board.Read(parsed, job.Settings);
        List<Frame> known = _known.Read(parsed, job);
        using OutputFile? output = OutputFile.Optional(parsed.GetValue(_output));
        using OutputFile? capture = OutputFile.Optional(parsed.GetValue(_capture));
        using OutputFile? picture = Picture.Open(parsed.GetValue(_plot));
        MatrixPlot? plot = picture == null ? null : new MatrixPlot(new HopMap(job.Settings), job.Channels[0].Columns);
        if (plot != null)
            job.Channels[0] = job.Channels[0].Observe(plot.AddRow);

        var writer = new FrameWriter(output?.Text ?? Terminal.Output, parsed.GetValue(_format) ?? FrameFormat.Csv);
        void Report(Frame frame)
        {
            writer.Write(frame);
            plot?.AddFrame(frame);
        }

        Housekeeping? health = null;
        if (onTheGround)
        {
            Enumerable
                .Range(0, job.Channels.Length)
                .SelectMany(channel =>
                    Solve(job, channel, method, parsed).Select(frame => frame with { Channel = channel })
                )
                .Order()
                .ToList()
                .ForEach(Report);
        }
        else if (board.InstructionsPerSlot != null)
        {
            health = PacedReplay.Run(job.Settings, job.Channels, board, Report, known, capture?.Stream);
        }
        else
        {
            health = new Replay(job.Settings)
            {
                Baud = board.Baud,
                Effort = board.Effort,
                Capture = capture?.Stream,
                Known = known,
            }.Run(job.Channels, Report);
        }

        plot?.Save(picture!);
        capture?.Commit();
        output?.Commit();
        Terminal.Output.Flush();
        Terminal.Messages.WriteLine($"{writer.Count:N0} frames in {job.Slots:N0} slots.");
        if (board.InstructionsPerSlot is int speed)
        {
            Terminal.Messages.WriteLine(
                $"At {speed:N0} IL instructions a slot, the board lost {health![Counter.SlotsMissed]:N0} slots, "
                    + $"and shed work in {health[Counter.SlotsShed]:N0}."
            );
        }

        if (health?.Faults.Any() == true)
            Terminal.Messages.WriteLine($"The firmware counted: {health.Describe(health.Faults)}.");
        return Cli.Done;
    }

    private List<Frame> Solve(DecodeJob job, int channel, Method method, ParseResult parsed)
    {
        FlagMatrix matrix = job.Load(channel, MaxCellsOnTheGround / job.Settings.Columns)
            .Recentre(job.Settings.Columns);
        using var progress = new Progress(Terminal);
        if (method == Method.Ilp)
        {
            return IntegerProgram.Solve(job.Settings, matrix, slot =>
                progress.Report(slot, "slots", (double)slot / matrix.Slots)
            );
        }

        var cover = new CoverSolver(job.Settings, matrix)
        {
            TimeLimit = TimeSpan.FromSeconds(parsed.GetValue(_timeLimit)!.Value),
            OnSweep = sweep => progress.Report(sweep, "sweeps", null),
        };
        List<Frame> frames = cover.Solve();
        if (cover.RanOutOfTime)
            Terminal.Messages.WriteLine("The time limit was reached, so this is the best estimate so far.");
        return frames;
    }
}
