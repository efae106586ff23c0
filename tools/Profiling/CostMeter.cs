using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Profiling;

/// <summary>Replays a recording through instrumented copies of the firmware and the driver.</summary>
public static class CostMeter
{
    public static Cost Measure(
        DecoderSettings settings,
        IReadOnlyList<IRowSource> channels,
        int? baud = null,
        IEnumerable<Frame>? known = null
    ) => MeasureOn(new BoardModel { Baud = baud }, settings, channels, known);

    public static Cost MeasureOn(
        BoardModel board,
        DecoderSettings settings,
        IReadOnlyList<IRowSource> channels,
        IEnumerable<Frame>? known = null
    )
    {
        object?[] arguments = [Crossing.Pack(settings), Crossing.Pack(board), channels, known ?? []];
        return Cost.FromJson((string)CountingContext.OfFirmware().Call(MeasureInside, arguments)!);
    }

    private static string MeasureInside(
        string settings,
        string board,
        IReadOnlyList<IRowSource> channels,
        IEnumerable<Frame> known
    )
    {
        var tally = new CostTally();
        BoardModel model = Crossing.Unpack<BoardModel>(board);
        Replay replay = model.NewReplay(Crossing.Unpack<DecoderSettings>(settings), known, capture: null, tally.Enter);
        Housekeeping health = replay.Run(channels, _ => { });
        return tally.ToCost(health).ToJson();
    }
}
