using OnboardDecoder.Firmware;
using OnboardDecoder.Profiling;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Pipelines;

/// <summary>Runs a virtual board until the run is stopped, and prints the name of its port.</summary>
internal static class VirtualBoardPipeline
{
    public static void Run(RunContext run, DecoderSettings settings, BoardDescription board, IRowSource?[] air)
    {
        void Announce(string port)
        {
            run.Report.WriteLine(port);
            run.Report.Flush();
            run.Messages.WriteLine($"A virtual board is on {port}. Ctrl+C stops it.");
        }

        if (board.InstructionsPerSlot == null)
        {
            Serve(settings, board, speed: null, air, Announce, run.Stop);
            return;
        }

        // Only the instrumented copy of the firmware can tell how many instructions it has executed.
        object?[] arguments = [Crossing.Pack(settings), Crossing.Pack(board), air, (Action<string>)Announce, run.Stop];
        CountingContext.OfFirmware().Call(ServeInside, arguments);
    }

    private static void ServeInside(
        string settings,
        string description,
        IRowSource?[] air,
        Action<string> announce,
        CancellationToken stop
    )
    {
        BoardDescription board = Crossing.Unpack<BoardDescription>(description);
        var speed = new BoardSpeed(board.InstructionsPerSlot!.Value, () => Probe.AllInstructions);
        Serve(Crossing.Unpack<DecoderSettings>(settings), board, speed, air, announce, stop);
    }

    private static void Serve(
        DecoderSettings settings,
        BoardDescription description,
        BoardSpeed? speed,
        IRowSource?[] air,
        Action<string> announce,
        CancellationToken stop
    )
    {
        using var board = new LiveBoard(settings, description, speed);
        announce(board.Port);
        board.Run(air, stop);
    }
}
