using System.Text.Json;
using OnboardDecoder.Profiling;

namespace OnboardDecoder.Tests;

public class SheddingTests
{
    private const int LowEstimate = 50_000;

    [Theory]
    [InlineData(2, 25_000, 0.4)]
    [InlineData(2, LowEstimate, 0.85)]
    [InlineData(4, 100_000, 0.55)]
    [InlineData(4, 15_000, 0.03)]
    public void ASlowBoardReadsEverySlotAndReportsMostlyRealFrames(double load, int speed, double f1)
    {
        Pass pass = StandardPasses.Orbit(load);
        List<Frame> found = [];
        Housekeeping health = RunAt(speed, pass.Settings, [pass.Matrix.Reader()], found);
        Score score = Score.Of(found, pass.Truth, 1);
        Assert.Equal(0u, health[Counter.SlotsMissed]);
        Assert.InRange(health[Counter.SlotsShed], 10u, uint.MaxValue);
        Assert.InRange(score.F1, f1, 1);
        Assert.InRange(score.TruePositives, 0.8 * found.Count, found.Count);
    }

    [Fact]
    public void AFastBoardShedsNothingAndFindsWhatAnUnhurriedOneDoes()
    {
        Pass pass = StandardPasses.Orbit(2, bothRates: true, slots: 150);
        List<Frame> paced = [];
        List<Frame> unhurried = [];
        Housekeeping health = RunAt(300_000, pass.Settings, [pass.Matrix.Reader()], paced);
        new Replay(pass.Settings) { BoardSized = true }.Run([pass.Matrix.Reader()], unhurried.Add);
        Assert.Equal((0u, Effort.Full), (health[Counter.SlotsShed], health.Effort));
        Assert.Equal(unhurried, paced);
    }

    [Fact]
    public void TheEffortFallsUnderLoadAndComesBackAfterIt()
    {
        Pass heavy = StandardPasses.Orbit(4, slots: 200);
        Pass light = StandardPasses.Orbit(0.5, slots: 250);
        for (int slot = 0; slot < light.Matrix.Slots; slot++)
            heavy.Matrix.Append(light.Matrix.Row(slot));

        using var capture = new MemoryStream();
        PacedReplay.Run(
            heavy.Settings,
            [heavy.Matrix.Reader()],
            new BoardModel { InstructionsPerSlot = LowEstimate },
            _ => { },
            capture: capture
        );
        List<Telemetry> packets = [];
        new TelemetryParser(packets.Add).Feed(capture.ToArray(), (int)capture.Length);

        // Housekeeping comes every 64 slots.
        int[] efforts = [.. packets.OfType<Housekeeping>().Select(health => health.Effort)];
        Assert.InRange(efforts[1], 1, Effort.Strict - 1);
        Assert.Equal([Effort.Full, Effort.Full], efforts[4..6]);
    }

    [Fact]
    public void SeveralChannelsShareOneBoardWithoutLosingSlots()
    {
        Pass pass = StandardPasses.Orbit(2, slots: 150);
        List<Frame> found = [];
        Housekeeping health = RunAt(
            100_000,
            pass.Settings,
            [pass.Matrix.Reader(), pass.Matrix.Reader(), pass.Matrix.Reader(), pass.Matrix.Reader()],
            found
        );
        Assert.Equal(0u, health[Counter.SlotsMissed]);
        Assert.All(found.CountBy(frame => frame.Channel), channel =>
            Assert.InRange(channel.Value, found.Count / 6, found.Count / 3)
        );
    }

    [Fact]
    public void EachStepDownInEffortCostsLessAndNoSequenceStaysUnheard()
    {
        Pass pass = StandardPasses.Orbit(1, bothRates: true, slots: 150);
        double[] costs =
        [
            .. from effort in new[] { Effort.None, 1, 4, Effort.Strict, Effort.Full }
            select CostMeter
                .MeasureOn(new BoardModel { Effort = effort }, pass.Settings, [pass.Matrix.Reader()])
                .IlPerSlotMean,
        ];
        Assert.Equal(costs.Order().Distinct(), costs);
        Assert.InRange(costs[0], 3_000, 7_500);

        // One transmitter that always hops the same way.
        var traffic = new AirTraffic(DataRate.DR8, 3000, 60);
        Transmission[] sent = [.. traffic.Draw(new Random(1)).Select(frame => frame with { Sequence = 90 })];
        Pass monotone = new ModelDetector().Observe(traffic, sent, new Random(1));
        List<Frame> found = [];
        new Replay(monotone.Settings) { Effort = Effort.Strict / 2 }.Run([monotone.Matrix.Reader()], found.Add);
        Assert.InRange(found.Count, 20, 45);
    }

    [Fact]
    public void SlottedDecodingShedsNothingAndCountsTheSlotsThatItLoses()
    {
        Pass pass = StandardPasses.Headline();
        List<Frame> found = [];
        RunAt(16_000, pass.Settings, [pass.Matrix.Reader()], found);
        Assert.Equal(Replay.Decode(pass.Settings, pass.Matrix), found);
        Assert.InRange(RunAt(3_000, pass.Settings, [pass.Matrix.Reader()], [])[Counter.SlotsMissed], 100u, 400u);
    }

    [Fact]
    public void AnEffortOutOfRangeIsRefusedAndAPinOutlastsAResetOfTheCounters()
    {
        var board = new FaultyBoard(DecoderSettings.ForAir(DataRate.DR8));
        Assert.Equal(ReplyStatus.Done, board.Send(Telecommand.SetEffort(3)).Status);
        Assert.Equal(ReplyStatus.OutOfRange, board.Send(Telecommand.SetEffort(Effort.Full + 1)).Status);
        board.Send(new Telecommand(Opcode.ResetCounters));
        board.Send(new Telecommand(Opcode.ReadCounters));
        Assert.Equal(3, board.Packets.OfType<Housekeeping>().Last().Effort);
    }

    [Fact]
    public void TheBenchmarksCountIsNearThatOfAPassAtTheSameLoadAndFollowsThePin()
    {
        Pass pass = StandardPasses.Air(DataRate.DR8, 150);
        var benchmark = new Telecommand(Opcode.Benchmark, 100, 5);
        double ofPass = Benchmarks.InstructionCounts.Measure(pass).IlPerSlotMean;
        Assert.InRange(
            BenchmarkCount.InstructionsPerSlot(new SettingsReport(pass.Settings, null), benchmark),
            0.6 * ofPass,
            1.1 * ofPass
        );
        Assert.InRange(
            BenchmarkCount.InstructionsPerSlot(new SettingsReport(pass.Settings, Effort.None), benchmark),
            2_000,
            0.4 * ofPass
        );
    }

    [Fact]
    public void DecodeAndCostReportSlotsLostAndWorkShed()
    {
        using var work = new Workspace();
        work.Save("m.csv", StandardPasses.Orbit(2, slots: 100).Matrix);
        const string Options = "@m.csv --data-rate DR8 --max-drift 300 --board-speed";
        Assert.Matches(
            @"the board lost 0 slots, and shed work in [1-9]",
            work.Run($"decode {Options} 25000").Succeeds().Messages
        );

        JsonElement cost = JsonDocument.Parse(work.Run($"cost {Options} 2000").Succeeds().Output).RootElement;
        Assert.All(["slots_lost", "slots_shed", "sequences_skipped"], name =>
            Assert.True(cost.GetProperty(name).GetInt64() > 0, name)
        );
        work.Run("decode @m.csv --data-rate DR8 --fragments 9 --effort 3").IsRefused("--effort is for real air");
        work.Run("decode @m.csv --data-rate DR8 --fragments 9 --method ilp --board-speed 50000")
            .IsRefused("--board-speed does not go with ilp");
    }

    private static Housekeeping RunAt(int speed, DecoderSettings settings, IRowSource[] channels, List<Frame> found) =>
        PacedReplay.Run(settings, channels, new BoardModel { InstructionsPerSlot = speed }, found.Add);
}
