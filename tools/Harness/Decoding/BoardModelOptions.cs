using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Profiling;

namespace OnboardDecoder.Harness;

/// <summary>The options that say what board the firmware runs on.</summary>
internal sealed class BoardModelOptions(Verb verb)
{
    public const int SlowestBoard = 1_000;
    public const int FastestBoard = 1_000_000_000;

    private readonly Option<int?> _baud = verb.Number(
        "--baud",
        "Model a UART of this speed behind a board's queue, which may lose frames. Without it nothing is lost.",
        PortOptions.SlowestBaud,
        PortOptions.FastestBaud
    );

    private readonly Option<int?> _speed = verb.Number(
        "--board-speed",
        "Model a board that executes so many IL instructions in a slot, with a concentrator that does not "
            + "wait. \"send benchmark\" measures a real board's.",
        SlowestBoard,
        FastestBoard
    );

    private readonly EffortOption _effort = new(verb);

    public Option[] All => [_baud, _speed, _effort.Option];

    public BoardModel Read(ParseResult parsed, DecoderSettings settings) =>
        new()
        {
            InstructionsPerSlot = parsed.GetValue(_speed),
            Baud = parsed.GetValue(_baud),
            Effort = _effort.Read(parsed, settings),
        };
}
