using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Harness;

internal sealed class BoardVerb : Verb
{
    private const double MostFaults = 0.1;

    private readonly DecoderOptions _decoder;
    private readonly Option<BoardPreset?> _preset;
    private readonly Option<ConcentratorKind?> _concentrator;
    private readonly Option<int?> _channels;
    private readonly Option<int?> _baud;
    private readonly Option<int?> _speed;
    private readonly Option<double?> _linkFaults;
    private readonly Option<int?> _seed;
    private readonly SleepOption _sleep;
    private readonly Option<double?> _seconds;

    public BoardVerb(Terminal terminal)
        : base(
            "board",
            "Run the firmware behind a pseudo-terminal, and print that port's name. Its concentrator hears "
                + "MATRIX in real time, if one is given.",
            terminal
        )
    {
        _decoder = new DecoderOptions(this, minMatrices: 0, offersTable: false);
        _preset = Choice<BoardPreset>(
            "--preset",
            "Boot as this preset does, with its memory and link rate. What the other options leave out stays as the "
                + "preset has it. Without one, any settings fit."
        );
        _concentrator = Choice<ConcentratorKind>(
            "--concentrator",
            "What is on its SPI bus. The gateware needs Verilator, and its serial port is printed on a second line."
        );
        _channels = Number(
            "--channels",
            "Its channels. The default is 1, or one for each matrix.",
            1,
            MemoryPlan.MaxChannels
        );
        _baud = Number(
            "--baud",
            "The speed of its link. Without this or a preset, bytes take no time.",
            PortOptions.SlowestBaud,
            PortOptions.FastestBaud
        );
        _speed = Number(
            "--board-speed",
            "Slow it down to so many IL instructions a slot.",
            BoardModelOptions.SlowestBoard,
            BoardModelOptions.FastestBoard
        );
        _linkFaults = Number(
            "--link-faults",
            "The share of bytes, in each direction, that are lost or damaged.",
            0,
            MostFaults
        );
        _seed = Number<int>("--seed", "The same seed spoils the same bytes.", 0, int.MaxValue, 1);
        _sleep = new SleepOption(this);
        _seconds = SecondsOption();
    }

    protected override int Run(ParseResult parsed)
    {
        BoardDescription board = Describe(parsed);
        DecoderSettings atBoot = board.SettingsAtBoot();
        using DecodeJob? job = _decoder.OpenIfGiven(parsed, board.Preset == null ? null : atBoot);
        IRowSource?[] air = job == null ? [] : [.. Enumerable.Range(0, job.Channels.Length).Select(job.Quiet)];
        DecoderSettings settings = job?.Settings ?? _decoder.Settings.ReadOnTopOf(atBoot, parsed);
        if (parsed.GetValue(_seconds) is double seconds)
            Context.StopAfter(TimeSpan.FromSeconds(seconds));
        ConcentratorKind concentrator = parsed.GetValue(_concentrator) ?? ConcentratorKind.Emulated;
        VirtualBoardPipeline.Run(Context, settings, board, concentrator, air, parsed.GetValue(_sleep.Option) ?? 0);
        return Cli.Done;
    }

    private BoardDescription Describe(ParseResult parsed)
    {
        int matrices = _decoder.Matrices(parsed).Length;
        int channels = parsed.GetValue(_channels) ?? Math.Max(1, matrices);
        if (channels < matrices)
            throw new InputException($"There are {matrices} matrices for {channels} channels.");

        BoardPreset? preset = parsed.GetValue(_preset);
        int? presetBaud = preset == null ? null : BoardDescription.PresetBaud;
        return new BoardDescription
        {
            Preset = preset,
            Channels = channels,
            Baud = parsed.GetValue(_baud) ?? presetBaud,
            InstructionsPerSlot = parsed.GetValue(_speed),
            FaultRate = parsed.GetValue(_linkFaults) ?? 0,
            Seed = parsed.GetValue(_seed)!.Value,
        };
    }
}
