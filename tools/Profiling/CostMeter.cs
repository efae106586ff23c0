using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Profiling;

/// <summary>Replays a recording through instrumented copies of the firmware and the driver.</summary>
public static class CostMeter
{
    private const int ShareDigits = 4;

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
        int speed = model.InstructionsPerSlot ?? BoardModel.EstimatedSpeed;
        bool sleeps = model.SleepSlots != 0;
        if (sleeps)
            model = model with { InstructionsPerSlot = speed };

        DecoderSettings decoder = Crossing.Unpack<DecoderSettings>(settings);
        Replay replay = model.NewReplay(decoder, known, capture: null, tally.Enter);
        (Housekeeping health, double awakeShare) = sleeps
            ? new SleepingReplay(replay, decoder, channels, model.SleepSlots).Play()
            : (replay.Run(channels, _ => { }), 1);

        Cost cost = tally.ToCost(health);
        double busyShare = Math.Min(cost.IlPerSlotMean / speed, awakeShare);
        cost = cost with { BusyShare = Math.Round(busyShare, ShareDigits) };
        cost = cost with { AwakeShare = Math.Round(awakeShare, ShareDigits) };
        return cost.ToJson();
    }
}
