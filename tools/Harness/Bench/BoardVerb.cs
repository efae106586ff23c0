using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Harness;

internal sealed class BoardVerb : Verb
{
    private readonly DecoderOptions _decoder;
    private readonly Option<double?> _seconds;

    public BoardVerb(Terminal terminal)
        : base(
            "board",
            "Run the firmware behind a pseudo-terminal, and print that port's name. Its concentrator hears MATRIX in real time, if one is given.",
            terminal
        )
    {
        _decoder = new DecoderOptions(this, minMatrices: 0, maxMatrices: 1, offersTable: false);
        _seconds = SecondsOption();
    }

    protected override int Run(ParseResult parsed)
    {
        using DecodeJob? job = _decoder.Matrices(parsed).Length == 0 ? null : _decoder.Open(parsed);
        DecoderSettings settings = job?.Settings
            ?? (
                _decoder.Settings.AreGiven(parsed)
                    ? _decoder.Settings.Read(parsed)
                    : DecoderSettings.ForAir(DataRate.DR8)
            );
        using var board = new LiveBoard(settings);
        Terminal.Output.WriteLine(board.Port);
        Terminal.Output.Flush();
        Terminal.Messages.WriteLine($"A virtual board is on {board.Port}. Ctrl+C stops it.");
        using CancellationTokenSource stop = StopAfter(parsed.GetValue(_seconds));
        board.Run(job?.Quiet(0), stop.Token);
        return Cli.Done;
    }
}
