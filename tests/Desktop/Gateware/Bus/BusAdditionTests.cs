using static OnboardDecoder.Tests.PlainHost;

namespace OnboardDecoder.Tests;

/// <summary>What the gateware adds to the interface: its own registers, and the choice between two sources.</summary>
public class BusAdditionTests
{
    private const int Features = 0x7006;
    private const int ReplayLate = 0x700A;
    private const int RadioIf = 0x700E;
    private const int RadioBridge = 0x7010;

    [SkippableFact]
    public void TheFeaturesTheSourceAndTheRadioIfCanBeRead()
    {
        using var bench = new BusBench();
        var host = new PlainHost(bench.Spi);

        Assert.Equal([3, 0], host.Read(Features));
        bench.SetReplayActive(true);
        Assert.Equal([3, 1], host.Read(Features));
        Assert.Equal(BusBench.RadioIfKilohertz, BitConverter.ToInt16(host.Read(RadioIf)));
    }

    [SkippableFact]
    public void TheRadioBridgeGetsItsSixteenAddressesAndNoOthers()
    {
        using var bench = new BusBench();
        var host = new PlainHost(bench.Spi);
        byte[] values = [.. Enumerable.Range(0x41, 16).Select(value => (byte)value)];

        host.Write(RadioBridge - 1, [0xFF, .. values, 0xFF, 0xFF]);

        Assert.Equal([.. values, 0, 0], host.Read(RadioBridge, 18));
    }

    [SkippableFact]
    public void LateDamagedAndClippedSlotsAreCountedAndTheCountsWrap()
    {
        using var bench = new BusBench();
        for (int late = 0; late < 258; late++)
            bench.ReportLateSlot();
        bench.ReportDamagedSlot();
        foreach (int clippedSamples in new[] { 5, 0, 1, 0, 9 })
        {
            for (int sample = 0; sample < clippedSamples; sample++)
                bench.ReportClippedSample();
            bench.EndSlot(Row(0));
        }

        Assert.Equal([2, 1, 3, 0], new PlainHost(bench.Spi).Read(ReplayLate, 4));
    }

    [SkippableFact]
    public void EachChangeOfSourceIsARestartAndTheOtherSourceIsIgnored()
    {
        using var bench = new BusBench();
        var host = new PlainHost(bench.Spi);
        host.Start();
        bool[] replaying = [false, true, true, false, false];
        int[] statusBits = [0, Restart, 0, Restart, 0];

        for (int slot = 0; slot < replaying.Length; slot++)
        {
            bench.SetReplayActive(replaying[slot]);
            bench.QueueMeasuredRow(Row(replaying[slot] ? 99 : slot));
            bench.QueueReplayedRow(Row(replaying[slot] ? slot : 99));
            bench.FinishRows();

            Assert.Equal(RecordOf(slot, statusBits[slot]), host.ReadRecord());
        }
    }

    [SkippableFact]
    public void ARestartOfTheRadioMarksTheRowOfItsOwnSlot()
    {
        using var bench = new BusBench();
        var host = new PlainHost(bench.Spi);
        host.Start();

        for (int slot = 0; slot < 4; slot++)
        {
            if (slot == 1)
                bench.ReportRadioRestart();
            bench.EndSlot(Row(slot));
            Assert.Equal(RecordOf(slot, slot == 1 ? Restart : 0), host.ReadRecord());
        }
    }

    [SkippableFact]
    public void TheReplayPortMayMarkItsRows()
    {
        using var bench = new BusBench();
        var host = new PlainHost(bench.Spi);
        host.Start();
        bench.SetReplayActive(true);

        bench.QueueReplayedRow(Row(0));
        bench.QueueReplayedRow(Row(1), blank: true);
        bench.QueueReplayedRow(Row(2), restart: true);
        bench.FinishRows();

        Assert.Equal(RecordOf(0, Restart), host.ReadRecord());
        Assert.Equal(Record(1, new bool[Widest], Blank), host.ReadRecord());
        Assert.Equal(RecordOf(2, Restart), host.ReadRecord());
    }

    [SkippableTheory]
    [InlineData(100, false)]
    [InlineData(BusBench.RowClocks - 4, false)]
    [InlineData(BusBench.RowClocks - 3, true)]
    public void TheFirstReplayedRowIsKeptWholeWheneverItBegins(int delayClocks, bool measuredRowEndsFirst)
    {
        using var bench = new BusBench();
        var host = new PlainHost(bench.Spi);
        host.Start();
        bench.QueueMeasuredRow(Row(0));
        bench.QueueReplayedRow(Row(7), delayClocks);

        bench.Wait(50);
        bench.SetReplayActive(true);
        bench.FinishRows();

        if (measuredRowEndsFirst)
            Assert.Equal(RecordOf(0), host.ReadRecord());
        Assert.Equal(Record(measuredRowEndsFirst ? 1u : 0u, Row(7), Restart), host.ReadRecord());
        Assert.Equal(RunningAndEmpty, host.Read(Status));
    }

    [SkippableFact]
    public void TheLastReplayedRowIsFinishedAndAMeasuredRowThatBeganUnderItIsNotUsed()
    {
        using var bench = new BusBench();
        var host = new PlainHost(bench.Spi);
        host.Start();
        bench.SetReplayActive(true);
        bench.QueueReplayedRow(Row(0));
        bench.QueueMeasuredRow(Row(99), delayClocks: 700);
        bench.QueueMeasuredRow(Row(1));

        bench.Wait(50);
        bench.SetReplayActive(false);
        bench.FinishRows();

        Assert.Equal(RecordOf(0, Restart), host.ReadRecord());
        Assert.Equal(RecordOf(1, Restart), host.ReadRecord());
    }
}
