using System.CommandLine;
using OnboardDecoder.Bench;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>The obdec command line.</summary>
public static class Cli
{
    public const int Done = 0;
    public const int CheckFailed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    public static int Run(IReadOnlyList<string> arguments, Terminal terminal)
    {
        var root = new RootCommand(
            "Finds LR-FHSS frames by their hop pattern alone, with the code that runs on the board."
        )
        {
            new DemoVerb(terminal),
            new DecodeVerb(terminal),
            new CostVerb(terminal),
            new FlagsVerb(terminal),
            new RecoverVerb(terminal),
            new SimulateVerb(terminal),
            new ScoreVerb(terminal),
            new ModelVerb(terminal),
            new StudyVerb(terminal),
            new ImageVerb(terminal),
            new FlashVerb(terminal),
            new NanoClrVerb(terminal),
            new BoardVerb(terminal),
            new HilVerb(terminal),
            Telecommands.Create(terminal),
            new MonitorVerb(terminal),
            new PowerVerb(terminal),
        };
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Errors.Count > 0)
            {
                string verb = string.Concat(
                    parsed
                        .Tokens.Where(token => token.Type == System.CommandLine.Parsing.TokenType.Command)
                        .Select(token => token.Value + " ")
                );
                throw new InputException($"{parsed.Errors[0].Message.TrimEnd()}\nSee obdec {verb}--help.");
            }

            int status = parsed.Invoke(
                new InvocationConfiguration
                {
                    Output = terminal.Output,
                    Error = terminal.Messages,
                    EnableDefaultExceptionHandler = false,
                }
            );
            terminal.Output.Flush();
            return status;
        }
        catch (Exception error)
            when (error is InputException or IOException or UnauthorizedAccessException or BoardException)
        {
            EndOutput(terminal);
            terminal.Messages.WriteLine($"obdec: {error.Message}");
            return error is BoardException ? CheckFailed : BadInput;
        }
        catch (OperationCanceledException)
        {
            EndOutput(terminal);
            terminal.Messages.WriteLine("obdec: interrupted. No unfinished file was kept.");
            return Interrupted;
        }
    }

    /// <summary>Leaves standard output on a whole row.</summary>
    private static void EndOutput(Terminal terminal)
    {
        try
        {
            terminal.Output.Flush();
        }
        catch (IOException)
        {
            // Writing it is what failed, and that is about to be reported.
        }
    }
}
