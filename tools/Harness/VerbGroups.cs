using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace OnboardDecoder.Harness;

/// <summary>The verbs by the task that they serve, which is how obdec --help lists them.</summary>
internal static class VerbGroups
{
    private const string Purpose =
        "Finds LR-FHSS frames by their hop pattern alone, with the code that runs on the board.";
    private const int NameWidth = 11;

    public static RootCommand Root(Terminal terminal)
    {
        Group[] groups =
        [
            new(
                "Find frames and payloads",
                new DemoVerb(terminal),
                new FlagsVerb(terminal),
                new DecodeVerb(terminal),
                new RecoverVerb(terminal)
            ),
            new(
                "Simulate and measure",
                new SimulateVerb(terminal),
                new ScoreVerb(terminal),
                new CostVerb(terminal),
                new ModelVerb(terminal),
                new StudyVerb(terminal)
            ),
            new(
                "Build and flash",
                new DoctorVerb(terminal),
                new ImageVerb(terminal),
                new FlashVerb(terminal),
                new BitstreamVerb(terminal),
                new NanoClrVerb(terminal)
            ),
            new("Talk to a board", new MonitorVerb(terminal), SendVerbs.Create(terminal), new RecordVerb(terminal)),
            new("Test on a bench", new BoardVerb(terminal), new HilVerb(terminal), new PowerVerb(terminal)),
        ];

        var root = new RootCommand(Purpose);
        foreach (Command verb in groups.SelectMany(group => group.Verbs))
            root.Add(verb);
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new GroupedHelp(groups, (HelpAction)help.Action!);
        return root;
    }

    private sealed record Group(string Task, params Command[] Verbs);

    /// <summary>A verb's own help stays the library's.</summary>
    private sealed class GroupedHelp(Group[] groups, HelpAction helpOfVerb) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            if (parseResult.CommandResult.Command is not RootCommand)
                return helpOfVerb.Invoke(parseResult);

            TextWriter output = parseResult.InvocationConfiguration.Output;
            output.WriteLine(Purpose);
            output.WriteLine();
            output.WriteLine("Usage: obdec VERB [options]");
            foreach (Group group in groups)
            {
                output.WriteLine();
                output.WriteLine($"{group.Task}:");
                foreach (Command verb in group.Verbs)
                    output.WriteLine($"  {verb.Name, -NameWidth}{FirstSentenceOf(verb.Description!)}");
            }

            output.WriteLine();
            output.WriteLine("obdec VERB --help lists a verb's options, and obdec --version gives the version.");
            return Cli.Done;
        }

        private static string FirstSentenceOf(string description)
        {
            int end = description.IndexOf(". ", StringComparison.Ordinal);
            return end < 0 ? description : description[..(end + 1)];
        }
    }
}
