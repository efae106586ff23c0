using System.CommandLine;
using System.CommandLine.Parsing;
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
        // An argument that starts with @ is a file's name, and not a file of more arguments.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        ParseResult parsed = VerbGroups.Root(terminal).Parse(arguments, configuration);
        try
        {
            RequireNoErrors(parsed);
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
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            return Fail(terminal, error.Message, BadInput);
        }
        catch (BoardException error)
        {
            return Fail(terminal, error.Message, CheckFailed);
        }
        catch (OperationCanceledException)
        {
            return Fail(terminal, "interrupted. No unfinished file was kept.", Interrupted);
        }
    }

    private static void RequireNoErrors(ParseResult parsed)
    {
        if (parsed.Errors.Count == 0)
            return;

        IEnumerable<string> verbs = parsed
            .Tokens.Where(token => token.Type == TokenType.Command)
            .Select(token => token.Value);
        string help = string.Join(' ', ["obdec", .. verbs, "--help"]);
        throw new InputException($"{parsed.Errors[0].Message.TrimEnd()}\nSee {help}.");
    }

    private static int Fail(Terminal terminal, string message, int status)
    {
        try
        {
            // This leaves standard output on a whole row.
            terminal.Output.Flush();
        }
        catch (IOException)
        {
            // Writing it is what failed, and that is about to be reported.
        }

        terminal.Messages.WriteLine($"obdec: {message}");
        return status;
    }
}
