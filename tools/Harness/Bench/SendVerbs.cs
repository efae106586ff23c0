using System.CommandLine;
using OnboardDecoder.Bench;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>The send verb, with one verb under it for each telecommand.</summary>
internal static class SendVerbs
{
    /// <summary>Talks to a board, and returns what to print.</summary>
    private delegate string Exchange(ParseResult parsed, BoardClient board);

    public static Command Create(Terminal terminal)
    {
        var send = new Command(
            "send",
            "Send a telecommand to a board, and show its answer. Exits 1 if the board is silent or refuses."
        );
        void Offer(string name, string description, Func<Verb, Exchange> declare) =>
            send.Add(new Sender(name, description, terminal, declare));

        Offer("ping", "Show the firmware's version and state.", Ping);
        Offer("configure", "Set the data rate and the decoder's options, until the next boot.", Configure);
        Offer(
            "effort",
            "Pin the effort of the search in real air, until the next boot. Without --effort, leave it to the "
                + "firmware again.",
            SetEffort
        );
        Offer("tune", "Set the radio's frequency, its gain or both, until the next boot.", Tune);
        Offer("settings", "Show the settings in force, and whether a reset would discard any.", ReadSettings);
        Offer("source", "Choose where the flags come from.", SelectSource);
        Offer(
            "known",
            "Name a frame whose header the gateway decoded, so that it is not reported. It must have begun in "
                + "the last 30 slots, or begin in the next 16.",
            NameKnownFrame
        );
        Offer("counters", "Show the slot times, the free heap and every counter.", ReadCounters);
        Offer("reset-counters", "Set the counters to zero.", ResetCounters);
        Offer("spi-test", "Write patterns to the concentrator and read them back. Exits 1 if any differs.", TestSpi);
        Offer(
            "benchmark",
            "Have the board time its decoder, with its present settings, on traffic that it makes up, and "
                + "show its speed in IL instructions.",
            Benchmark
        );
        Offer("sleep", "Turn the low-power mode on or off, until the next boot.", SetSleep);
        Offer("reboot", "Restart the board, wait until it has booted, and show its settings.", Reboot);
        return send;
    }

    private static Exchange Ping(Verb _) => (_, board) => Exchanges.Ping(board);

    private static Exchange ReadSettings(Verb _) => (_, board) => board.ReadSettings().Describe();

    private static Exchange ReadCounters(Verb _) => (_, board) => Exchanges.Counters(board);

    private static Exchange ResetCounters(Verb _) =>
        (_, board) => Exchanges.Command(board, new Telecommand(Opcode.ResetCounters));

    private static Exchange Configure(Verb verb)
    {
        var settings = new SettingsOptions(verb, offersTable: false);
        return (parsed, board) => Exchanges.Command(board, Telecommand.Configure(settings.Read(parsed)));
    }

    private static Exchange SetEffort(Verb verb)
    {
        var effort = new EffortOption(verb);
        return (parsed, board) => Exchanges.Command(board, Telecommand.SetEffort(parsed.GetValue(effort.Option)));
    }

    private static Exchange Reboot(Verb _) => (_, board) => $"The board has rebooted: {board.Reboot().Describe()}";

    private static Exchange SetSleep(Verb verb)
    {
        Option<int?> slots = new SleepOption(verb).Option;
        slots.Required = true;
        return (parsed, board) => Exchanges.Command(board, Telecommand.SetSleep(parsed.GetValue(slots)!.Value));
    }

    private static Exchange Tune(Verb verb)
    {
        var tuning = new TuningOptions(verb);
        verb.Validators.Add(result =>
        {
            if (!tuning.AreGiven(result))
                result.AddError("Give --frequency, --gain or both. obdec send settings shows the present ones.");
        });
        return (parsed, board) => Exchanges.Tune(board, before => tuning.ReadOnTopOf(before, parsed));
    }

    private static Exchange SelectSource(Verb verb)
    {
        Option<FlagSource?> source = verb.Choice<FlagSource>(
            "--from",
            "The concentrator over SPI, or the host over the link."
        );
        source.Required = true;
        return (parsed, board) => Exchanges.Command(board, Telecommand.Select(parsed.GetValue(source)!.Value));
    }

    private static Exchange NameKnownFrame(Verb verb)
    {
        const int Guard = DecoderSettings.MaxGuard;
        Option<long?> slot = verb.Number("--slot", "Its first fragment's slot counter.", 0L, uint.MaxValue);
        Option<int?> sequence = verb.Number("--sequence", "Its hop sequence.", 0, DecoderSettings.MaxSequences - 1);
        Option<int?> offset = verb.Number("--offset", "Its offset in columns.", -Guard, 2 * Guard);
        Option<int?> fragments = verb.Number("--fragments", "Its length.", 1, DataRates.LongestFrame);
        Option<int?> channel = verb.Number<int>("--channel", "Its channel.", 0, MemoryPlan.MaxChannels - 1, 0);
        foreach (Option option in new Option[] { slot, sequence, offset, fragments })
            option.Required = true;

        return (parsed, board) =>
        {
            int Value(Option<int?> option) => parsed.GetValue(option)!.Value;
            var frame = new Frame(parsed.GetValue(slot)!.Value, Value(sequence), Value(offset), Value(fragments))
            {
                Channel = Value(channel),
            };
            return Exchanges.Command(board, Telecommand.Known(frame));
        };
    }

    private static Exchange TestSpi(Verb verb)
    {
        Option<int?> batches = verb.Number<int>(
            "--batches",
            $"Batches of {Exchanges.PatternsPerBatch} patterns.",
            least: 1,
            most: 100_000,
            standard: 16
        );
        return (parsed, board) => Exchanges.TestSpi(board, parsed.GetValue(batches)!.Value);
    }

    private static Exchange Benchmark(Verb verb)
    {
        Option<int?> slots = verb.Number<int>("--slots", "Slots to time.", least: 1, most: 1000, standard: 100);
        Option<double?> load = verb.Number<double>(
            "--frames-per-slot",
            "Frames that start in each slot, on slot and on frequency. At DR8 with 30 fragments, 8.5 keeps "
                + "60% busy.",
            least: 0,
            most: 100,
            standard: 1
        );
        return (parsed, board) =>
            Exchanges.Benchmark(board, parsed.GetValue(slots)!.Value, parsed.GetValue(load)!.Value);
    }

    /// <summary>A verb that talks to a board and prints what its exchange returns.</summary>
    private sealed class Sender : Verb
    {
        private readonly PortOptions _port;
        private readonly Exchange _exchange;

        /// <param name="declare">Adds the verb's own options, and returns its exchange.</param>
        public Sender(string name, string description, Terminal terminal, Func<Verb, Exchange> declare)
            : base(name, description, terminal)
        {
            _port = new PortOptions(this);
            _exchange = declare(this);
        }

        protected override int Run(ParseResult parsed)
        {
            using SerialLine line = _port.Open(parsed);
            Context.Report.WriteLine(_exchange(parsed, new BoardClient(line, Context.Stop)));
            return Cli.Done;
        }
    }
}
