using OnboardDecoder.Benchmarks;
using OnboardDecoder.Profiling;

namespace OnboardDecoder.Tests;

/// <summary>The case that matters most: full Doppler, and so much traffic that headers collide.</summary>
public class OrbitTests
{
    [Theory]
    [InlineData(0.5, false, 0.98, 40_000)]
    [InlineData(2, false, 0.95, 60_000)]
    [InlineData(4, false, 0.70, 150_000)]
    [InlineData(2, true, 0.92, 70_000)]
    public void ABoardThatKeepsUpFindsTheFramesWithinItsBudget(double load, bool bothRates, double f1, int instructions)
    {
        Pass pass = StandardPasses.Orbit(load, bothRates);
        List<Frame> found = [];
        new Replay(pass.Settings) { BoardSized = true }.Run([pass.Matrix.Reader()], found.Add);
        Assert.InRange(Score.Of(found, pass.Truth, 1).F1, f1, 1);

        Cost cost = InstructionCounts.Measure(pass);
        Assert.InRange(cost.IlPerSlotMean, 20_000, instructions);
        Assert.InRange(cost.RamBytes, 50_000, 68_000);
        Assert.Equal((0, 0), (cost.AllocatedBytes, cost.SlotsShed));
    }

    [Theory]
    [InlineData(DataRate.DR8, 300)]
    [InlineData(DataRate.DR10, 700)]
    [InlineData(DataRate.DR5, 2000)]
    public void OneSearchFindsBothRatesOfAChannelAndTellsThemApart(DataRate slow, int frames)
    {
        var random = new Random(1);
        var traffic = new AirTraffic(slow.FastPartner(), 300, frames / 2);
        Transmission[] sent =
        [
            .. traffic.Draw(random).Concat((traffic with { Rate = slow }).Draw(random)).OrderBy(frame => frame.Start),
        ];
        Pass pass = new ModelDetector().Observe(traffic, sent, random);
        pass.Settings.DataRate = slow;
        pass.Settings.HearsBothRates = true;

        List<Frame> found = Replay.Decode(pass.Settings, pass.Matrix);
        Assert.InRange(Score.Of(found, pass.Truth, 1).F1, 0.98, 1);
        foreach (DataRate rate in new[] { slow, slow.FastPartner() })
        {
            IEnumerable<Frame> ofThisRate = sent.Where(frame => frame.Rate == rate).Select(frame => frame.Truth);
            Assert.InRange(Score.Of(found.Where(frame => frame.DataRate == (int)rate), ofThisRate, 1).F1, 0.88, 1);
        }
    }

    [Theory]
    [InlineData(0x0908, 0, ReplyStatus.Done)]
    [InlineData(0x0908, 30, ReplyStatus.OutOfRange)]
    [InlineData(0x0809, 0, ReplyStatus.OutOfRange)]
    [InlineData(0x0B08, 0, ReplyStatus.OutOfRange)]
    [InlineData(0x0707, 0, ReplyStatus.OutOfRange)]
    public void ConfigureTakesOnlyTheTwoRatesOfOneChannelAndOnlyInRealAir(int rates, int fragments, ReplyStatus status)
    {
        var board = new FaultyBoard(DecoderSettings.ForAir(DataRate.DR8), new MemoryPlan().Include(DataRate.DR8));
        Telecommand configure = Telecommand.Configure(new DecoderSettings { Fragments = fragments });
        configure.Body[0] = (ushort)rates;
        Assert.Equal(status, board.Send(configure).Status);

        board.Send(new Telecommand(Opcode.ReadSettings));
        Assert.Equal(
            status == ReplyStatus.Done,
            board.Packets.OfType<SettingsReport>().Single().Settings.HearsBothRates
        );
    }

    [Fact]
    public void DecodeTakesBothRatesInAnyOrderAndNamesEachFramesRate()
    {
        using var work = new Workspace();
        work.Save("m.csv", StandardPasses.Orbit(1, bothRates: true, slots: 100).Matrix);
        string[] lines = work.Run("decode @m.csv --data-rate dr9,DR8 --max-drift 300").Succeeds().Lines;
        Assert.Equal(
            ["data_rate", "DR8", "DR9"],
            lines.Select(line => line.Split(',')[^1]).Distinct().Order(StringComparer.OrdinalIgnoreCase)
        );
        Assert.Contains(
            "\"data_rate\":\"DR9\"}",
            work.Run("decode @m.csv --data-rate DR8,DR9 --format jsonl").Succeeds().Output
        );
        work.Run("decode @m.csv --data-rate DR8,DR11").IsRefused("two rates of one channel");
        work.Run("decode @m.csv --data-rate DR8,DR9 --fragments 9").IsRefused("DR8,DR9 is for real air");
    }
}
