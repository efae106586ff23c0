using OnboardDecoder.Bench;
using OnboardDecoder.Firmware;
using OnboardDecoder.Profiling;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Pipelines;

/// <summary>What is on a virtual board's SPI bus.</summary>
internal enum ConcentratorKind
{
    Emulated,
    Gateware,
}

/// <summary>
/// Runs a virtual board until the run is stopped. It prints the name of the board's port and, on a second line, that of
/// the gateware's.
/// </summary>
internal static class VirtualBoardPipeline
{
    public static void Run(
        RunContext run,
        DecoderSettings settings,
        BoardDescription board,
        ConcentratorKind concentrator,
        IRowSource?[] air,
        int sleepSlots
    )
    {
        bool hasGateware = concentrator == ConcentratorKind.Gateware;
        if (hasGateware && board.Channels > 1)
            throw new InputException($"The gateware has one channel, not {board.Channels}.");
        if (hasGateware && settings.Columns > ReplayProtocol.Columns)
        {
            throw new InputException(
                $"These settings need {settings.Columns:N0} columns, and the gateware serves {ReplayProtocol.Columns}."
            );
        }

        if (board.InstructionsPerSlot == null)
        {
            Serve(run, settings, board, speed: null, hasGateware, air, sleepSlots);
            return;
        }

        // Only the instrumented copy of the firmware can tell how many instructions it has executed.
        object?[] arguments = [run, Crossing.Pack(settings), Crossing.Pack(board), hasGateware, air, sleepSlots];
        CountingContext.OfFirmware().Call(ServeInside, arguments);
    }

    private static void ServeInside(
        RunContext run,
        string settings,
        string description,
        bool hasGateware,
        IRowSource?[] air,
        int sleepSlots
    )
    {
        BoardDescription board = Crossing.Unpack<BoardDescription>(description);
        var speed = new BoardSpeed(board.InstructionsPerSlot!.Value, () => Probe.AllInstructions);
        Serve(run, Crossing.Unpack<DecoderSettings>(settings), board, speed, hasGateware, air, sleepSlots);
    }

    private static void Serve(
        RunContext run,
        DecoderSettings settings,
        BoardDescription description,
        BoardSpeed? speed,
        bool hasGateware,
        IRowSource?[] air,
        int sleepSlots
    )
    {
        void OnBuilding() => run.Messages.WriteLine("Building the gateware's simulation, which is needed only once.");

        using PseudoTerminal? replayTerminal = hasGateware ? new() : null;
        using GatewareConcentrator? gateware =
            replayTerminal == null ? null : new(replayTerminal, OnBuilding, run.Stop);
        using var board = new LiveBoard(settings, description, speed, gateware, sleepSlots);

        // Both lines leave at once, so a script that has seen the first can read the second.
        run.Report.WriteLine(replayTerminal == null ? board.Port : $"{board.Port}\n{replayTerminal.Path}");
        run.Report.Flush();
        string replayPort = replayTerminal == null ? "" : $", and its concentrator on {replayTerminal.Path}";
        run.Messages.WriteLine($"A virtual board is on {board.Port}{replayPort}. Ctrl+C stops it.");
        try
        {
            board.Run(air, run.Stop);
        }
        catch (OperationCanceledException) when (run.Stop.IsCancellationRequested)
        {
            // The stop has ended the simulation in the middle of a step.
        }
    }
}
