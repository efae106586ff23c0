using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Profiling;

/// <summary>
/// Counts the instructions of the firmware's own benchmark. Its traffic depends on the settings alone, so a board that
/// runs the same benchmark executes the same instructions, and its time for them gives its speed.
/// </summary>
public static class BenchmarkCount
{
    /// <summary>
    /// The mean IL instructions in a slot of <paramref name="benchmark"/>, on a board with these settings.
    /// </summary>
    public static long InstructionsPerSlot(SettingsReport board, Telecommand benchmark) =>
        (long)CountingContext.OfFirmware().Call(CountInside, [Crossing.Pack(board), benchmark.Body])!;

    private static long CountInside(string report, ushort[] benchmarkBody)
    {
        SettingsReport board = Crossing.Unpack<SettingsReport>(report);
        var rig = new Rig();
        var ports = new BoardPorts(
            rig.Concentrator,
            rig.Link,
            new InstructionClock(),
            rig.Marker,
            rig.Watchdog,
            new UnknownHeap()
        );
        var loop = new SlotLoop(ports, board.Settings, new MemoryPlan().Include(board.Settings));

        var commands = new CommandEncoder();
        rig.Link.Send(commands.Encode(Telecommand.SetEffort(board.PinnedEffort)));
        rig.Link.Send(commands.Encode(new Telecommand(Opcode.Benchmark, benchmarkBody)));

        Reply? result = null;
        var parser = new TelemetryParser(packet =>
        {
            if (packet is Reply { Opcode: Opcode.Benchmark } reply)
                result = reply;
        });
        while (result == null)
        {
            loop.Step();
            rig.Link.Drain(parser.Feed);
        }

        uint meanMicroseconds = result.Values[0];
        return meanMicroseconds;
    }

    /// <summary>
    /// A clock on which an instruction takes a microsecond, so that the benchmark's times are counts.
    /// </summary>
    private sealed class InstructionClock : IClock
    {
        public int Microseconds() => (int)Probe.AllInstructions;

        public void Idle() { }
    }
}
