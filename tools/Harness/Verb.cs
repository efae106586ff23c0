using System.CommandLine;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>
/// A verb parses its options and calls one pipeline. It declares which of them name inputs and outputs, and this class
/// then applies the same rules to all: no output may overwrite an input, and a stop ends every run in the same way.
/// </summary>
internal abstract partial class Verb : Command
{
    private readonly List<Func<ParseResult, IEnumerable<string?>>> _inputs = [];
    private readonly List<Func<ParseResult, string?>> _outputs = [];
    private RunContext? _context;

    protected Verb(string name, string description, Terminal terminal)
        : base(name, description)
    {
        Terminal = terminal;
        SetAction(RunSafely);
    }

    public Terminal Terminal { get; }

    /// <summary>The files and streams of the run that is under way.</summary>
    public RunContext Context => _context ?? throw new InvalidOperationException("The verb is not running.");

    /// <summary>Refuses the first of these options that the user gave, so that none is silently ignored.</summary>
    public static void Refuse(ParseResult parsed, string reason, params Option[] options)
    {
        if (options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is Option given)
            throw new InputException($"{given.Name} {reason}");
    }

    /// <summary>Declares files that the verb will read.</summary>
    public void Reads(Func<ParseResult, IEnumerable<string?>> paths) => _inputs.Add(paths);

    public Argument<string> InputPath(string name, string description)
    {
        Argument<string> argument = Path(name, description);
        Reads(parsed => [parsed.GetValue(argument)]);
        return argument;
    }

    public Argument<string[]> InputPaths(string name, string description, int least, int most)
    {
        Argument<string[]> argument = Paths(name, description, least, most);
        Reads(parsed => parsed.GetValue(argument) ?? []);
        return argument;
    }

    public Option<string?> InputOption(string name, string valueName, string description)
    {
        Option<string?> option = Text(name, valueName, description);
        Reads(parsed => [parsed.GetValue(option)]);
        return option;
    }

    public Option<string?> OutputOption(string name, string valueName, string description)
    {
        Option<string?> option = Text(name, valueName, description);
        _outputs.Add(parsed => parsed.GetValue(option));
        return option;
    }

    /// <summary>The --output of a verb whose rows go to standard output without it.</summary>
    public Option<string?> RowsOption(string rows)
    {
        Option<string?> option = Text("--output", "FILE", $"Write the {rows} here instead of standard output.");
        _outputs.Add(parsed => parsed.GetValue(option) ?? "-");
        return option;
    }

    /// <summary>Does the verb's work and returns the exit status.</summary>
    protected abstract int Run(ParseResult parsed);

    protected static int StatusOfCheck(bool holds) => holds ? Cli.Done : Cli.CheckFailed;

    /// <summary>
    /// The status of a pipeline that has wound down and kept its results, whether or not its input ended.
    /// </summary>
    protected int StatusOfStream()
    {
        if (!Context.WasInterrupted)
            return Cli.Done;

        Context.Messages.WriteLine("obdec: interrupted. The results cover the input up to that point.");
        return Cli.Interrupted;
    }

    private int RunSafely(ParseResult parsed)
    {
        using var context = new RunContext(Terminal.Streams, Terminal.Stop);
        _context = context;
        context.RequireSafe(
            [.. _inputs.SelectMany(paths => paths(parsed)).OfType<string>()],
            [.. _outputs.Select(path => path(parsed)).OfType<string>()]
        );

        try
        {
            return Run(parsed);
        }
        catch (OperationCanceledException) when (!context.WasInterrupted && context.Stop.IsCancellationRequested)
        {
            // The reader has left or the time is up, and neither is a fault.
            return Cli.Done;
        }
        catch (InputException error) when (context.HasLiveFile)
        {
            throw new InputException($"{error.Message}\nThe input was live, so the output up to that point was kept.");
        }
    }
}
