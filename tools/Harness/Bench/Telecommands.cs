using System.CommandLine;
using OnboardDecoder.Bench;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>The send verb, with one verb under it for each telecommand.</summary>
internal static class Telecommands
{
    public static Command Create(Terminal terminal) =>
        new("send", "Send a telecommand to a board, and show its answer. Exits 1 if the board is silent or refuses.")
        {
            new Sender("ping", "Show the firmware's version and state.", terminal, _ => (_, board) =>
                {
                    IReadOnlyList<uint> values = board.Execute(new Telecommand(Opcode.Ping)).Values;
                    return $"Firmware {values[0] >> 16}.{values[0] >> 8 & 0xFF}.{values[0] & 0xFF}, channels: {values[2]}, flag source: {(FlagSource)values[3]}, receive buffer: {values[1]} bytes.";
                }),
            new Sender(
                "configure",
                "Set the data rate and the decoder's options, until the next boot.",
                terminal,
                verb =>
                {
                    var settings = new SettingsOptions(verb, offersTable: false);
                    return (parsed, board) => Done(board, Telecommand.Configure(settings.Read(parsed)));
                }
            ),
            new Sender(
                "effort",
                "Pin the effort of the search in real air, until the next boot. Without --effort, leave it to the firmware again.",
                terminal,
                verb =>
                {
                    var effort = new EffortOption(verb);
                    return (parsed, board) => Done(board, Telecommand.SetEffort(parsed.GetValue(effort.Option)));
                }
            ),
            new Sender("source", "Choose where the flags come from.", terminal, verb =>
            {
                Option<FlagSource?> source = verb.Choice<FlagSource>(
                    "--from",
                    "The concentrator over SPI, or the host over the link."
                );
                source.Required = true;
                return (parsed, board) => Done(board, Telecommand.Select(parsed.GetValue(source)!.Value));
            }),
            new Sender(
                "known",
                "Name a frame whose header the gateway decoded, so that it is not reported. It must have begun in the last 30 slots, or begin in the next 16.",
                terminal,
                verb =>
                {
                    Option<long?> slot = verb.Number("--slot", "Its first fragment's slot counter.", 0L, uint.MaxValue);
                    Option<int?> sequence = verb.Number(
                        "--sequence",
                        "Its hop sequence.",
                        0,
                        DecoderSettings.MaxSequences - 1
                    );
                    Option<int?> offset = verb.Number(
                        "--offset",
                        "Its offset in columns.",
                        -DecoderSettings.MaxGuard,
                        2 * DecoderSettings.MaxGuard
                    );
                    Option<int?> fragments = verb.Number("--fragments", "Its length.", 1, DataRates.LongestFrame);
                    Option<int?> channel = verb.Number<int>(
                        "--channel",
                        "Its channel.",
                        0,
                        MemoryPlan.MaxChannels - 1,
                        0
                    );
                    slot.Required = sequence.Required = offset.Required = fragments.Required = true;
                    return (parsed, board) =>
                        Done(
                            board,
                            Telecommand.Known(
                                new Frame(
                                    parsed.GetValue(slot)!.Value,
                                    parsed.GetValue(sequence)!.Value,
                                    parsed.GetValue(offset)!.Value,
                                    parsed.GetValue(fragments)!.Value
                                )
                                {
                                    Channel = parsed.GetValue(channel)!.Value,
                                }
                            )
                        );
                }
            ),
            new Sender("counters", "Show the slot times, the free heap and every counter.", terminal, _ => (_, board) =>
                {
                    Housekeeping health = board.ReadCounters();
                    return string.Join(
                        '\n',
                        Enum.GetValues<Counter>()
                            .Select(counter => $"{counter, -22}{health[counter], 10}")
                            .Prepend(health.Times)
                    );
                }),
            new Sender("reset-counters", "Set the counters to zero.", terminal, _ =>
                (_, board) => Done(board, new Telecommand(Opcode.ResetCounters))
            ),
            new Sender(
                "spi-test",
                "Write patterns to the concentrator and read them back. Exits 1 if any differs.",
                terminal,
                verb =>
                {
                    Option<int?> batches = verb.Number<int>("--batches", "Batches of 64 patterns.", 1, 100_000, 16);
                    return (parsed, board) =>
                    {
                        int count = parsed.GetValue(batches)!.Value;
                        long errors = Enumerable
                            .Range(0, count)
                            .Sum(_ => board.Execute(new Telecommand(Opcode.TestSpi, 64)).Values[0]);
                        string result = $"{errors:N0} of {64 * count:N0} patterns did not read back.";
                        return errors == 0
                            ? result
                            : throw new BoardException($"{result} Check the SPI wiring and the concentrator's power.");
                    };
                }
            ),
            new Sender(
                "benchmark",
                "Have the board time its decoder, with its present settings, on traffic that it makes up, and show its speed in IL instructions.",
                terminal,
                verb =>
                {
                    Option<int?> slots = verb.Number<int>("--slots", "Slots to time.", 1, 1000, 100);
                    Option<double?> load = verb.Number<double>(
                        "--frames-per-slot",
                        "Frames that start in each slot, on slot and on frequency. At DR8 with 30 fragments, 8.5 keeps 60% busy.",
                        0,
                        100,
                        1
                    );
                    return (parsed, board) =>
                        BenchmarkExchange.Run(board, parsed.GetValue(slots)!.Value, parsed.GetValue(load)!.Value);
                }
            ),
        };

    private static string Done(BoardClient board, Telecommand command) => $"{board.Execute(command).Status}.";

    /// <summary>A verb that talks to a board and prints what its exchange returns.</summary>
    private sealed class Sender : Verb
    {
        private readonly PortOptions _port;
        private readonly Func<ParseResult, BoardClient, string> _exchange;

        /// <param name="declare">Adds the verb's own options, and returns its exchange.</param>
        public Sender(
            string name,
            string description,
            Terminal terminal,
            Func<Verb, Func<ParseResult, BoardClient, string>> declare
        )
            : base(name, description, terminal)
        {
            _port = new PortOptions(this);
            _exchange = declare(this);
        }

        protected override int Run(ParseResult parsed)
        {
            using SerialLine line = _port.Open(parsed);
            Terminal.Output.WriteLine(_exchange(parsed, new BoardClient(line, Terminal.Stop)));
            return Cli.Done;
        }
    }
}
