using static OnboardDecoder.Tests.PlainHost;

namespace OnboardDecoder.Tests;

// The slots, the records and the FIFO, and then the firmware's own driver on top of them.
public abstract partial class ConformanceTests
{
    [SkippableTheory]
    [InlineData(1, 183)]
    [InlineData(2, 183)]
    [InlineData(15, 176)]
    [InlineData(16, 176)]
    [InlineData(17, 175)]
    [InlineData(280, 44)]
    [InlineData(288, 40)]
    [InlineData(367, 0)]
    [InlineData(368, 0)]
    public void ARecordHoldsTheMiddleColumnsAndIsFollowedByZeros(int columns, int firstColumn)
    {
        const int Spare = 200;
        bool[] allBusy = [.. Enumerable.Repeat(true, Widest)];
        Host.Start(columns);

        foreach ((int slot, bool[] row) in new[] { Row(1), allBusy, Row(2) }.Index())
        {
            Concentrator.EndSlot(row);
            byte[] record = Record((uint)slot, row[firstColumn..(firstColumn + columns)]);
            Assert.Equal([.. record, .. new byte[Spare]], Host.Read(Fifo, record.Length + Spare));
        }
    }

    [SkippableFact]
    public void TheSlotCounterRisesWhileTheChannelIsStopped()
    {
        EndSlots(5);
        Host.Start();
        Assert.Equal(RunningAndEmpty, Host.Read(Status));

        EndSlots(1, first: 5);

        Assert.Equal(RecordOf(5), Host.ReadRecord());
    }

    [SkippableTheory]
    [InlineData(0x0000_FFFFu)]
    [InlineData(0x89AB_CDEFu)]
    [InlineData(0xFFFF_FFFFu)]
    public void TheSlotCounterHas32BitsAndWraps(uint slot)
    {
        Host.Start();
        Concentrator.SetNextSlot(slot);

        EndSlots(2);

        Assert.Equal(Record(slot, Row(0)), Host.ReadRecord());
        Assert.Equal(Record(unchecked(slot + 1), Row(1)), Host.ReadRecord());
    }

    [SkippableFact]
    public void ASlotInWhichNothingWasMeasuredIsBlank()
    {
        Host.Start();

        Concentrator.EndSlot(null);
        EndSlots(1, first: 1);

        Assert.Equal(Record(0, new bool[Widest], Blank), Host.ReadRecord());
        Assert.Equal(RecordOf(1), Host.ReadRecord());
    }

    [SkippableTheory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(50)]
    public void AFullFifoDropsTheOldestAndMarksTheNext(int dropped)
    {
        Host.Start();

        EndSlots(FifoDepth + dropped);

        Assert.Equal(RecordOf(dropped, dropped > 0 ? Overflow : 0), Host.ReadRecord());
        for (int slot = dropped + 1; slot < dropped + FifoDepth; slot++)
            Assert.Equal(RecordOf(slot), Host.ReadRecord());
        Assert.Equal(RunningAndEmpty, Host.Read(Status));
        Assert.Equal(new byte[LongestBurst], Host.Read(Fifo, LongestBurst));
    }

    [SkippableTheory]
    [InlineData(2)]
    [InlineData(288)]
    public void ANarrowBlankRecordCanBeMarkedWithOverflowToo(int columns)
    {
        Host.Start(columns);

        for (int slot = 0; slot <= FifoDepth; slot++)
            Concentrator.EndSlot(null);

        byte[] record = Record(1, new bool[columns], Blank | Overflow);
        Assert.Equal([.. record, 0, 0], Host.Read(Fifo, record.Length + 2));
    }

    [SkippableFact]
    public void ClearingRunEmptiesTheFifoAndForgetsItsOverflow()
    {
        Host.Start();
        EndSlots(20);

        Host.Write(Control, 0);
        Assert.Equal(Stopped, Host.Read(Status));
        Assert.Equal(new byte[RecordBytes], Host.ReadRecord());

        Host.Write(Control, 1);
        EndSlots(1, first: 20);
        Assert.Equal(RecordOf(20), Host.ReadRecord());
    }

    [SkippableFact]
    public void SettingRunAgainOrWritingAtFifoKeepsTheRecords()
    {
        Host.Start();
        EndSlots(1);

        Host.Write(Control, 1);
        Host.Write(Fifo, 0xFF, 0xFF, 0xFF);

        Assert.Equal(RecordOf(0), Host.ReadRecord());
    }

    [SkippableFact]
    public void AReadThatEndsEarlyStillRemovesOneRecord()
    {
        Host.Start();
        EndSlots(1);
        for (int bytes = 0; bytes <= RecordBytes; bytes += 2)
        {
            int slot = bytes / 2;
            EndSlots(1, first: slot + 1);
            Assert.Equal(RecordOf(slot)[..bytes], Host.Read(Fifo, bytes));
        }
    }

    [SkippableFact]
    public void TheLongestReadRemovesOnlyOneRecord()
    {
        Host.Start();
        EndSlots(2);

        Assert.Equal([.. RecordOf(0), .. new byte[LongestBurst - RecordBytes]], Host.Read(Fifo, LongestBurst));
        Assert.Equal(RecordOf(1), Host.ReadRecord());
    }

    [SkippableFact]
    public void ABurstThatEndsJustBeforeFifoRemovesNothing()
    {
        Host.Start();
        EndSlots(1);

        Assert.Equal([.. RecordWaiting, 0, 0], Host.Read(Status, 4));
        Assert.Equal(RecordOf(0), Host.ReadRecord());
    }

    [SkippableFact]
    public void ABurstThatRisesToFifoStaysThereAndReadsARecord()
    {
        Host.Start();
        EndSlots(FifoDepth + 1);

        Assert.Equal([.. RecordWaiting, 0, 0, .. RecordOf(1, Overflow)], Host.Read(Status, 4 + RecordBytes));
        Assert.Equal([0, .. RecordOf(2), 0], Host.Read(Fifo - 1, 2 + RecordBytes));
        Assert.Equal(RecordOf(3), Host.ReadRecord());
    }

    [SkippableFact]
    public void AResetAfterHalfARecordLeavesNothingOfIt()
    {
        Host.Start();
        EndSlots(20, first: 100);
        Host.Read(Fifo, 26);

        Concentrator.Reset();

        AssertIsAsAfterReset();
        Host.Start();
        EndSlots(1);
        Assert.Equal(RecordOf(0), Host.ReadRecord());
    }

    [SkippableFact]
    public void TheDriverReadsSlotsAndCountsAnOverflowAndAReset()
    {
        var counters = new Counters();
        var driver = new ConcentratorDriver(Concentrator.Spi, channel: 0, Widest, new Crc16(), counters);
        int SlotOfNextRecord()
        {
            Assert.True(driver.Poll());
            return driver.Read()[SlotRecord.CounterLow];
        }

        driver.Configure(Widest);
        Assert.False(driver.Poll());
        Assert.Equal(0, driver.TestReadBack(rounds: 16));
        EndSlots(FifoDepth + 3);
        Assert.Equal(3, SlotOfNextRecord());

        // The first poll finds RUN clear, and the second starts the channel again.
        Concentrator.Reset();
        Assert.False(driver.Poll());
        Assert.False(driver.Poll());
        EndSlots(1);
        Assert.Equal(0, SlotOfNextRecord());

        Counter[] counted = [.. Enum.GetValues<Counter>().Where(counter => counters.Read(counter) != 0)];
        Assert.Equal(new[] { Counter.FifoOverflows, Counter.ConcentratorResets }.Order(), counted);
    }
}
