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

    public static string Command(BoardClient board, Telecommand command) => $"{board.Execute(command).Status}.";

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

    /// <exception cref="BoardException">A pattern did not read back.</exception>
    public static string TestSpi(BoardClient board, int batches)
    {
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
            + DescribeSpeed(board, benchmark, meanMicroseconds);
    }

    private static string DescribeSpeed(BoardClient board, Telecommand benchmark, uint meanMicroseconds)
    {
        uint version = board.Execute(new Telecommand(Opcode.Ping)).Values[0];
        if (version != SlotLoop.FirmwareVersion)
            return "Its speed in IL instructions is not known, because its firmware is of another version than obdec.";

        long instructions = BenchmarkCount.InstructionsPerSlot(board.ReadSettings(), benchmark);
        double measured = (double)instructions * DataRates.SlotMicroseconds / meanMicroseconds;
        double speed = Math.Min(measured, MostInstructionsPerSlot);
        return $"That is {instructions:N0} IL instructions, so the board executes {speed:N0} in a slot: "
            + $"--board-speed {speed:F0}";
    }
}
