using OnboardDecoder.Pipelines;
using OnboardDecoder.Plots;

namespace OnboardDecoder.Tests;

public sealed class PassPlotTests : IDisposable
{
    private readonly Workspace _work = new();
    private readonly PassPlot _plot = new(default);

    private IEnumerable<double> SlotsOfDots =>
        _plot.Record.Dots.Select(dot => Math.Round(dot.Seconds / Units.SlotSeconds));

    public void Dispose() => _work.Dispose();

    [Fact]
    public void TimeGoesOnAcrossAWrapAndAReset()
    {
        _plot.Add(FrameIn(uint.MaxValue - 9));
        _plot.Add(FrameIn(10));
        _plot.AddReset();
        _plot.Add(FrameIn(5));

        Assert.Equal([0, 20, 25], SlotsOfDots);
        Assert.Equal(1, Total(LossKind.Resets));
    }

    [Fact]
    public void HousekeepingKeepsTheTimeWhileNoFrameComes()
    {
        for (uint packet = 0; packet <= 10; packet++)
            _plot.Add(Health(slots: 5000 + 64 * packet));
        _plot.Add(FrameIn(1_000_000));

        Assert.Equal([11 * 64], SlotsOfDots);
    }

    [Fact]
    public void APassThatBeginsWithTheCounterKeepsItsSlots()
    {
        _plot.Add(Health(slots: 47));
        _plot.Add(FrameIn(50));

        Assert.Equal([50], SlotsOfDots);
    }

    [Fact]
    public void OnlyTheLossesOfThisPassAreCounted()
    {
        _plot.Add(Health(slots: 5000, missed: 700));
        _plot.Add(Health(slots: 5060, missed: 704));
        _plot.AddReset();
        _plot.Add(Health(slots: 61, missed: 3));

        Assert.Equal(4 + 3, Total(LossKind.Slots));
    }

    [Fact]
    public void ALongPassKeepsABoundedRecordOfAllOfIt()
    {
        const uint Packets = 50_000;
        for (uint packet = 0; packet <= Packets; packet++)
        {
            _plot.Add(FrameIn(64 * packet));
            _plot.Add(Health(slots: 63 * packet, missed: packet, worstMicroseconds: packet == 777 ? 300_000u : 1000));
        }

        PassRecord record = _plot.Record;
        Assert.Equal(PassRecord.MostDots, record.Dots.Count);
        Assert.InRange(SlotsOfDots.Average() / (64 * Packets), 0.48, 0.52);
        Assert.InRange(record.Health.Count, PassRecord.MostStretches / 2, PassRecord.MostStretches);
        Assert.Equal(300, record.Health.Max(stretch => stretch.WorstMilliseconds));
        Assert.InRange(record.Losses(LossKind.Slots).Count, 1, PassRecord.MostStretches);
        Assert.Equal(Packets, Total(LossKind.Slots));
    }

    [Fact]
    public void ASpanKeepsOnlyItsOwnFrames()
    {
        var plot = new PassPlot(new PlotSpan(10, 20));
        for (uint slot = 0; slot < 300; slot += 50)
            plot.Add(FrameIn(slot));

        Assert.Equal([10.24, 15.36], plot.Record.Dots.Select(dot => Math.Round(dot.Seconds, 2)));
    }

    [Fact]
    public void MonitorDrawsACaptureWithAReset()
    {
        _work.Run("simulate @. --data-rate DR8 --slots 100 --frames 20").Succeeds();
        _work.Run("decode @matrix.csv --data-rate DR8 --capture @c.kiss").Succeeds();
        byte[] capture = File.ReadAllBytes(_work["c.kiss"]);

        Outcome outcome = _work.Run("monitor - --plot @p.png", [.. capture, .. capture]).Succeeds();

        Assert.Contains("Resets of the board: 1", outcome.Messages);
        _work.AssertIsPicture("p.png");
    }

    private static Detections FrameIn(uint slot) => new(slot, 0, [new Frame(slot, 1, 0, 10)]);

    private static Housekeeping Health(uint slots, uint missed = 0, uint worstMicroseconds = 1000) =>
        new(500, worstMicroseconds, 0, [slots, 0, missed]);

    private long Total(LossKind kind) => _plot.Record.Losses(kind).Sum(loss => loss.Count);
}
