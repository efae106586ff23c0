using OnboardDecoder.Benchmarks;
using OnboardDecoder.Profiling;

namespace OnboardDecoder.Tests;

/// <summary>A quiet channel is searched only where a frame may begin, which must save work and lose nothing.</summary>
public class LookoutTests
{
    [Theory]
    [InlineData(0, 0.001, 3_000)]
    [InlineData(0, 0.016, 8_000)]
    [InlineData(0.1, 0.001, 19_000)]
    public void TheWorkFollowsTheTraffic(double framesPerSlot, double falseRate, int instructions)
    {
        AirTraffic traffic = StandardPasses.SensorsInOrbit(framesPerSlot, bothRates: true, slots: 600);
        Cost cost = InstructionCounts.Measure(
            new ModelDetector { FalseRate = falseRate }.Observe(traffic, new Random(1))
        );
        Assert.InRange(cost.IlPerSlotMean, 1_000, instructions);
        Assert.Empty(cost.Losses);
    }

    [Theory]
    [InlineData(DataRate.DR8, 0.05, 8)]
    [InlineData(DataRate.DR8, 0.25, 8)]
    [InlineData(DataRate.DR8, 0.1, 1)]
    [InlineData(DataRate.DR8, 0.1, 3)]
    [InlineData(DataRate.DR10, 0.1, 8)]
    public void EachFrameIsFoundOnceAsTheSearchRestsAndWakes(DataRate rate, double framesPerSlot, int depth)
    {
        const int Slots = 1500;
        var traffic = new AirTraffic(rate, Slots, (int)(framesPerSlot * Slots)) { MixesBothRates = true };
        Pass pass = new ModelDetector { FalseRate = 0.002 }.Observe(traffic, new Random(1));
        pass.Settings.Depth = depth;
        Score score = Score.Of(Replay.Decode(pass.Settings, pass.Matrix), pass.Truth, 1);
        Assert.InRange(score.F1, 0.99, 1);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(9)]
    [InlineData(8)]
    public void AnEmptyChannelIsCheapAtAnyEffort(int effort)
    {
        Pass pass = StandardPasses.Orbit(framesPerSlot: 0, bothRates: true);
        Cost cost = CostMeter.MeasureOn(new BoardModel { Effort = effort }, pass.Settings, [pass.Matrix.Reader()]);
        Assert.InRange(cost.IlPerSlotMean, 1_000, 6_000);
    }
}
