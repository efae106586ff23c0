using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Profiling;

/// <summary>
/// Replays a recording on a board of a given speed. The firmware is the instrumented copy, and its clock advances as it
/// executes. It is not told the speed, and may fall behind its concentrator.
/// </summary>
public static class PacedReplay
{
    public static List<Frame> Decode(DecoderSettings settings, FlagMatrix matrix, int instructionsPerSlot)
    {
        List<Frame> frames = [];
        Run(settings, [matrix.Reader()], new BoardModel { InstructionsPerSlot = instructionsPerSlot }, frames.Add);
        return frames;
    }

    /// <summary>Passes on the frames in order, and returns the last housekeeping.</summary>
    /// <param name="capture">Receives the raw bytes of the link.</param>
    public static Housekeeping Run(
        DecoderSettings settings,
        IReadOnlyList<IRowSource> channels,
        BoardModel board,
        Action<Frame> output,
        IEnumerable<Frame>? known = null,
        Stream? capture = null
    )
    {
        object?[] arguments = [Crossing.Pack(settings), Crossing.Pack(board), channels, output, known ?? [], capture];
        return Crossing.Unpack<Housekeeping>(CountingContext.OfFirmware().Call(RunInside, arguments));
    }

    private static string RunInside(
        string settings,
        string board,
        IReadOnlyList<IRowSource> channels,
        Action<Frame> output,
        IEnumerable<Frame> known,
        Stream? capture
    )
    {
        BoardModel model = Crossing.Unpack<BoardModel>(board);
        Replay replay = model.NewReplay(Crossing.Unpack<DecoderSettings>(settings), known, capture, onPhase: null);
        return Crossing.Pack(replay.Run(channels, output));
    }
}
