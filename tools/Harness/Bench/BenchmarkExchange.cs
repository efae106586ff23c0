using OnboardDecoder.Bench;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Profiling;

namespace OnboardDecoder.Harness;

/// <summary>Has a board time its benchmark, and works out its speed from the instructions that the same benchmark takes here.</summary>
internal static class BenchmarkExchange
{
    // The fastest board that --board-speed models. A virtual board on a PC is faster still.
    private const double MostInstructionsPerSlot = 1e9;

    public static string Run(BoardClient board, int slots, double framesPerSlot)
    {
        var benchmark = new Telecommand(Opcode.Benchmark, (ushort)slots, (ushort)Math.Round(10 * framesPerSlot));
        IReadOnlyList<uint> values = board.Execute(benchmark).Values;
        uint meanMicroseconds = values[0];
        double percentOfSlot = 100.0 * meanMicroseconds / DataRates.SlotMicroseconds;
        return $"A slot takes {meanMicroseconds:N0} us on average ({percentOfSlot:F1}% of its length) and {values[1]:N0} us at worst, "
            + $"with {values[3] / 10.0:F1}% of cells busy and {values[2]:N0} frames found. SPI and UART transfers are not included.\n"
            + DescribeSpeed(board, benchmark, meanMicroseconds);
    }

    private static string DescribeSpeed(BoardClient board, Telecommand benchmark, uint meanMicroseconds)
    {
        uint version = board.Execute(new Telecommand(Opcode.Ping)).Values[0];
        if (version != SlotLoop.FirmwareVersion)
            return "Its speed in IL instructions is not known, because its firmware is not this obdec's version. Flash it again.";

        long instructions = BenchmarkCount.InstructionsPerSlot(board.ReadSettings(), benchmark);
        double speed = Math.Min(
            MostInstructionsPerSlot,
            (double)instructions * DataRates.SlotMicroseconds / meanMicroseconds
        );
        return $"That is {instructions:N0} IL instructions, so the board executes {speed:N0} in a slot: --board-speed {speed:F0}";
    }
}
