using OnboardDecoder.Bench;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Profiling;

namespace OnboardDecoder.Pipelines;

/// <summary>The conversations that the send verb has with a board. Each returns the text to print.</summary>
internal static class Exchanges
{
    public const int PatternsPerBatch = 64;

    // The fastest board that --board-speed models. A virtual board on a PC is faster still.
    private const double MostInstructionsPerSlot = 1e9;

    // A pause holds several slots, and is about as long as a radio takes to start.
    private const int MostPauses = 10;
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.4);

    public static string Command(BoardClient board, Telecommand command)
    {
        // Any other command is soon sent again if a reset swallows it. This one would be waited for at length.
        using ResetWatch? guard = command.Opcode == Opcode.Configure ? ResetWatch.Guard(board, "Configure") : null;
        return $"{board.Execute(command).Status}.";
    }

    public static string Ping(BoardClient board)
    {
        IReadOnlyList<uint> values = board.Execute(new Telecommand(Opcode.Ping)).Values;
        uint version = values[0];
        return $"Firmware {version >> 16}.{version >> 8 & 0xFF}.{version & 0xFF}, channels: {values[2]}, "
            + $"flag source: {(FlagSource)values[3]}, receive buffer: {values[1]} bytes.";
    }

    public static string Counters(BoardClient board)
    {
        Housekeeping health = board.ReadCounters();
        IEnumerable<string> lines = Enum.GetValues<Counter>().Select(counter => $"{counter, -22}{health[counter], 10}");
        return string.Join('\n', lines.Prepend(health.Times));
    }

    /// <summary>Tunes the radio, and waits to tell whether it then receives.</summary>
    /// <param name="change">Makes the new tuning from the one in force.</param>
    /// <exception cref="BoardException">The firmware cannot tune, or the radio is there and does not start.</exception>
    public static string Tune(BoardClient board, Func<Tuning, Tuning> change)
    {
        Tuning before = board.ReadSettings().Tuning
            ?? throw new BoardException("This board's firmware cannot tune a radio. Flash a newer image.");
        Tuning tuning = change(before);
        using ResetWatch guard = ResetWatch.Guard(board, "the tuning");
        board.Execute(Telecommand.Tune(tuning));

        string setting = tuning.Describe();
        return SettledCounters(board).Radio switch
        {
            RadioState.Receiving => $"The radio receives at {setting}.",
            RadioState.None or RadioState.Absent => $"The board is set to {setting}, but it has found no radio.",
            RadioState state => throw new BoardException(
                $"The board is set to {setting}, but its radio does not receive: {state}. Try obdec doctor --port."
            ),
        };
    }

    /// <summary>The counters, once a radio that is being started has come up or failed.</summary>
    public static Housekeeping SettledCounters(BoardClient board)
    {
        Housekeeping health = board.ReadCounters();
        for (int pause = 0; pause < MostPauses && health.Radio == RadioState.Starting; pause++)
            health = CountersAfterPause(board);
        return health;
    }

    public static Housekeeping CountersAfterPause(BoardClient board)
    {
        // The caller compares these counters with earlier ones.
        using ResetWatch guard = ResetWatch.Guard(board, "the check");
        board.ListenUntil(() => false, board.Now + Pause);
        return board.ReadCounters();
    }

    /// <exception cref="BoardException">A pattern did not read back.</exception>
    public static string TestSpi(BoardClient board, int batches)
    {
        using ResetWatch guard = ResetWatch.Guard(board, "the test");
        long errors = 0;
        for (int batch = 0; batch < batches; batch++)
            errors += board.Execute(new Telecommand(Opcode.TestSpi, PatternsPerBatch)).Values[0];

        string result = $"{errors:N0} of {PatternsPerBatch * batches:N0} patterns did not read back.";
        if (errors != 0)
            throw new BoardException($"{result} Check the SPI wiring and the concentrator's power.");
        return result;
    }

    /// <summary>
    /// Has the board time its benchmark. The instructions that it takes here then give the board's speed.
    /// </summary>
    public static string Benchmark(BoardClient board, int slots, double framesPerSlot)
    {
        uint version = board.Execute(new Telecommand(Opcode.Ping)).Values[0];
        using ResetWatch guard = ResetWatch.Guard(board, "the benchmark");
        ushort framesPerTenSlots = (ushort)Math.Round(10 * framesPerSlot);
        var benchmark = new Telecommand(Opcode.Benchmark, (ushort)slots, framesPerTenSlots);
        IReadOnlyList<uint> values = board.Execute(benchmark).Values;
        uint meanMicroseconds = values[0];
        uint worstMicroseconds = values[1];
        uint frames = values[2];
        double busyPercent = values[3] / 10.0;
        double percentOfSlot = 100.0 * meanMicroseconds / DataRates.SlotMicroseconds;
        return $"A slot takes {meanMicroseconds:N0} us on average ({percentOfSlot:F1}% of its length) "
            + $"and {worstMicroseconds:N0} us at worst, with {busyPercent:F1}% of cells busy "
            + $"and {frames:N0} frames found. SPI and UART transfers are not included.\n"
            + DescribeSpeed(board, version, benchmark, meanMicroseconds);
    }

    private static string DescribeSpeed(BoardClient board, uint version, Telecommand benchmark, uint meanMicroseconds)
    {
        if (version != SlotLoop.FirmwareVersion)
            return "Its speed in IL instructions is not known, because its firmware is of another version than obdec.";

        long instructions = BenchmarkCount.InstructionsPerSlot(board.ReadSettings(), benchmark);
        double measured = (double)instructions * DataRates.SlotMicroseconds / meanMicroseconds;
        double speed = Math.Min(measured, MostInstructionsPerSlot);
        return $"That is {instructions:N0} IL instructions, so the board executes {speed:N0} in a slot: "
            + $"--board-speed {speed:F0}";
    }
}
