using static OnboardDecoder.Tests.PlainHost;

namespace OnboardDecoder.Tests;

/// <summary>
/// The part of conformance that needs time to pass inside a transfer. The emulator's transfers are whole words and
/// take no time, so only the gateware can meet these cases.
/// </summary>
public class BusPinTests
{
    private const int AddressBits = 24;
    private const int ClocksPerByte = 96;

    [SkippableFact]
    public void AWriteCutAtAnyBitKeepsOnlyItsWholeBytes()
    {
        using var bench = new BusBench();
        var host = new PlainHost(bench.Spi);
        byte[] request = WriteRequest(Columns, 0xAB, 0xCD);
        for (int bits = 0; bits <= 8 * request.Length; bits++)
        {
            host.Write(Columns - 1, 0, 0, 0);

            bench.CutTransfer(request, bits);

            byte low = bits >= AddressBits + 8 ? request[3] : (byte)0;
            byte high = bits >= AddressBits + 16 ? request[4] : (byte)0;
            Assert.Equal([low, high], host.Read(Columns));
        }
    }

    [SkippableFact]
    public void AReadCutAtAnyBitRemovesOneRecordOnceItsAddressIsWhole()
    {
        using var bench = new BusBench();
        var host = new PlainHost(bench.Spi);
        byte[] request = ReadRequest(Fifo, RecordBytes);
        host.Start();
        for (int bits = 0; bits <= 8 * request.Length; bits++)
        {
            int slot = 2 * bits;
            bench.EndSlot(Row(slot));
            bench.EndSlot(Row(slot + 1));

            byte[] received = bench.CutTransfer(request, bits);

            byte[] whole = [.. new byte[ReadFramingBytes], .. RecordOf(slot)];
            Assert.Equal(whole[..(bits / 8)], received[..(bits / 8)]);
            if (bits < AddressBits)
                Assert.Equal(RecordOf(slot), host.ReadRecord());
            Assert.Equal(RecordOf(slot + 1), host.ReadRecord());
        }
    }

    [SkippableFact]
    public void ClocksForAnotherDeviceAreIgnored()
    {
        using var bench = new BusBench();
        var host = new PlainHost(bench.Spi);

        bench.Exchange([.. WriteRequest(Scratch, 0x77), 0xFF], bits: 35);
        bench.Wait(ClocksPerByte);

        Assert.Equal([0, 0xFF], host.Read(Scratch));
    }

    [SkippableFact]
    public void ARecordDoesNotChangeWhileTheFifoOverflowsManyTimesUnderItsRead()
    {
        const int Later = 70;
        using var bench = new BusBench();
        PlainHost host = StartAndFill(bench, FifoDepth);

        bench.Pins.Select();
        byte[] start = bench.Exchange(ReadRequest(Fifo, 1))[ReadFramingBytes..];
        for (int slot = FifoDepth; slot < FifoDepth + Later; slot++)
            bench.EndSlot(Row(slot));
        byte[] rest = bench.Exchange(new byte[RecordBytes - 1]);
        bench.Pins.Deselect();

        Assert.Equal(RecordOf(0), start.Concat(rest));
        Assert.Equal(RecordOf(Later, Overflow), host.ReadRecord());
    }

    [SkippableFact]
    public void ASlotMayEndAtAnyClockOfAReadFromAFullFifo()
    {
        using var bench = new BusBench();
        var outcomes = new HashSet<bool>();
        for (int clocksLeft = 2 * ClocksPerByte; clocksLeft < 4 * ClocksPerByte; clocksLeft++)
        {
            PlainHost host = StartAndFill(bench, FifoDepth);
            bench.QueueMeasuredRow(Row(FifoDepth));
            bench.Wait(BusBench.RowClocks - clocksLeft);

            // Either the read came first and made room, or the slot did and dropped a record.
            byte[] first = host.ReadRecord();
            bool dropped = (first[0] & Overflow) != 0;
            outcomes.Add(dropped);
            Assert.Equal(dropped ? RecordOf(1, Overflow) : RecordOf(0), first);
            Assert.Equal(RecordOf(dropped ? 2 : 1), host.ReadRecord());
            for (int slot = dropped ? 3 : 2; slot < FifoDepth; slot++)
                host.Read(Fifo, 0);
            Assert.Equal(RecordOf(FifoDepth), host.ReadRecord());
        }

        Assert.Equal(2, outcomes.Count);
    }

    [SkippableFact]
    public void ARecordThatArrivesDuringAReadIsSeenWholeOrNotAtAll()
    {
        using var bench = new BusBench();
        var outcomes = new HashSet<bool>();
        for (int headStart = 0; headStart < BusBench.WritingClocks; headStart++)
        {
            PlainHost host = StartAndFill(bench, 0);
            bench.QueueMeasuredRow(Row(0));
            bench.Wait(BusBench.RowClocks + headStart);

            byte[] first = host.ReadRecord();
            byte[] second = host.ReadRecord();

            bool cameFirst = first.Any(value => value != 0);
            outcomes.Add(cameFirst);
            Assert.Equal(RecordOf(0), cameFirst ? first : second);
            Assert.Equal(new byte[RecordBytes], cameFirst ? second : first);
        }

        Assert.Equal(2, outcomes.Count);
    }

    [SkippableFact]
    public void StatusAndItsComplementAreLatchedTogether()
    {
        using var bench = new BusBench();
        StartAndFill(bench, 0);

        bench.Pins.Select();
        bench.Exchange(ReadRequest(Status, 0));
        bench.EndSlot(Row(0));
        byte[] pair = bench.Exchange(new byte[2]);
        bench.Pins.Deselect();

        Assert.Equal(RunningAndEmpty, pair);
    }

    [SkippableFact]
    public void AResetWhileARecordIsMadeLeavesNothingOfIt()
    {
        const int StepClocks = 7;
        using var bench = new BusBench();
        var host = new PlainHost(bench.Spi);
        for (int clocks = 0; clocks < BusBench.RowClocks + BusBench.WritingClocks; clocks += StepClocks)
        {
            bench.QueueMeasuredRow(Row(1));
            bench.Wait(clocks);

            StartAndFill(bench, 1);

            Assert.Equal(RecordOf(0), host.ReadRecord());
            Assert.Equal(RunningAndEmpty, host.Read(Status));
        }
    }

    [SkippableFact]
    public void AResetWhileARecordIsSentEndsItAndIgnoresTheRestOfTheTransfer()
    {
        using var bench = new BusBench();
        byte[] request = ReadRequest(Fifo, RecordBytes);
        for (int bits = 1; bits < 8 * request.Length; bits++)
        {
            PlainHost host = StartAndFill(bench, 2);
            bench.Pins.Select();
            bench.Exchange(request, bits);

            bench.Reset();
            byte[] rest = bench.Exchange(WriteRequest(Scratch, 0x77));
            bench.Pins.Deselect();

            Assert.Equal(new byte[rest.Length], rest);
            Assert.Equal([0, 0xFF], host.Read(Scratch));
            Assert.Equal(Stopped, host.Read(Status));
        }
    }

    [SkippableFact]
    public void AChangeOfWidthAsASlotEndsGivesNoRecordOfMixedWidth()
    {
        const int StepClocks = 5;
        using var bench = new BusBench();
        var outcomes = new HashSet<bool>();
        for (int clocks = 0; clocks < BusBench.RowClocks + BusBench.WritingClocks; clocks += StepClocks)
        {
            PlainHost host = StartAndFill(bench, 0);
            bench.QueueMeasuredRow(Row(0), delayClocks: BusBench.WritingClocks);
            bench.Wait(clocks);

            host.Start(16);
            bench.FinishRows();

            bool ranAtTheEnd = host.Read(Status).SequenceEqual(RecordWaiting);
            outcomes.Add(ranAtTheEnd);
            byte[] record = Record(0, Row(0)[176..192]);
            Assert.Equal(ranAtTheEnd ? record : new byte[record.Length], host.Read(Fifo, record.Length));
        }

        Assert.Equal(2, outcomes.Count);
    }

    private static PlainHost StartAndFill(BusBench bench, int slots)
    {
        var host = new PlainHost(bench.Spi);
        bench.Reset();
        host.Start();
        for (int slot = 0; slot < slots; slot++)
            bench.EndSlot(Row(slot));
        return host;
    }
}
