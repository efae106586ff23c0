using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Pipelines;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Harness;

internal sealed class BoardVerb : Verb
{
    private readonly DecoderOptions _decoder;
    private readonly Option<double?> _seconds;

    public BoardVerb(Terminal terminal)
        : base(
            "board",
            "Run the firmware behind a pseudo-terminal, and print that port's name. Its concentrator hears "
                + "MATRIX in real time, if one is given.",
            terminal
        )
    {
        _decoder = new DecoderOptions(this, minMatrices: 0, maxMatrices: 1, offersTable: false);
        _seconds = SecondsOption();
    }

    protected override int Run(ParseResult parsed)
    {
        using DecodeJob? job = _decoder.OpenIfGiven(parsed);
        using var board = new LiveBoard(job?.Settings ?? SettingsWithoutMatrix(parsed));
        Context.Report.WriteLine(board.Port);
        Context.Report.Flush();
        Context.Messages.WriteLine($"A virtual board is on {board.Port}. Ctrl+C stops it.");
        if (parsed.GetValue(_seconds) is double seconds)
            Context.StopAfter(TimeSpan.FromSeconds(seconds));
        board.Run(job?.Quiet(0), Context.Stop);
        return Cli.Done;
    }

    private DecoderSettings SettingsWithoutMatrix(ParseResult parsed) =>
        _decoder.Settings.AreGiven(parsed) ? _decoder.Settings.Read(parsed) : DecoderSettings.ForAir(DataRate.DR8);
}
