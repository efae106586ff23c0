using static OnboardDecoder.Tests.PlainHost;

namespace OnboardDecoder.Tests;

/// <summary>
/// The sentences of docs/energy-interface.md. Each class below runs all of them on one concentrator. This part holds
/// the framing and the registers.
/// </summary>
public abstract partial class ConformanceTests : IDisposable
{
    private const int LongestBurst = 1024;

    private IConcentratorUnderTest _concentrator;

    // It is opened by the test and not by the constructor, so that a missing tool skips the test.
    private IConcentratorUnderTest Concentrator => _concentrator ??= Open();

    private PlainHost Host => new(Concentrator.Spi);

    [SkippableFact]
    public void RegistersHoldTheirValuesAfterReset()
    {
        AssertIsAsAfterReset();

        Host.Write(Scratch, 0x5A);
        Host.Start();
        EndSlots(3);
        Concentrator.Reset();

        AssertIsAsAfterReset();
    }

    [SkippableFact]
    public void ScratchHoldsEveryValueBesideItsComplement()
    {
        for (int value = 0; value <= byte.MaxValue; value++)
        {
            Host.Write(Scratch, (byte)value);
            Assert.Equal([(byte)value, (byte)~value], Host.Read(Scratch));
        }
    }

    [SkippableFact]
    public void TheAddressRisesThroughAWrite()
    {
        Host.Write(Columns - 1, 0xFF, 0x18, 0x01);

        Assert.Equal([0, 0, 0x18, 0x01], Host.Read(Control, 4));
    }

    [SkippableFact]
    public void TheAddressRisesThroughTheLongestBurstAndAcrossItsHighByte()
    {
        const int Identity = 0x7000;

        byte[] burst = Host.Read(Identity + 4 - LongestBurst, LongestBurst);

        Assert.Equal([.. new byte[LongestBurst - 4], 0x45, 0x46, 1, 1], burst);
    }

    [SkippableFact]
    public void UnlistedAddressesReadZeroAndIgnoreWrites()
    {
        Host.Write(Scratch, 0x5A);
        Host.Start();
        EndSlots(1);

        // Each differs from a register in one bit of its address, or lies in a gap or in a channel that is not there.
        int[] registers = [0x5606, Scratch, Control, Columns, Status, Fifo];
        int[] aliases =
        [
            .. registers.SelectMany(address => Enumerable.Range(5, 10).Select(bit => address ^ (1 << bit))),
        ];
        int[] gaps = [0, 0x5604, 0x5607, 0x7106, 0x7109, 0x710E, 0x7110, 0x7112, 0x7114, 0x7118, 0x7FFE];
        foreach (
            int address in aliases.Where(address => address is not (>= 0x7000 and < 0x7020 or Status)).Concat(gaps)
        )
        {
            Host.Write(address, 0xFE);
            Assert.Equal([0, 0], Host.Read(address));
        }

        Assert.Equal([0x5A, 0xA5], Host.Read(Scratch));
        Assert.Equal(RecordOf(0), Host.ReadRecord());
    }

    [SkippableFact]
    public void RegistersThatAreOnlyReadIgnoreWrites()
    {
        foreach (int address in new[] { 0x5606, 0x7000, 0x7001, 0x7002, 0x7003, 0x7005, Status, Status + 1, Fifo })
            Host.Write(address, 0x33);

        AssertIsAsAfterReset();
    }

    [SkippableFact]
    public void WhatTheHostSendsDuringAReadIsNotWritten()
    {
        byte[] reply = Host.Transfer(0, 0x70, 0x04, 0xFF, 0xFF, 0xFF);

        Assert.Equal([0, 0xFF], reply[ReadFramingBytes..]);
        AssertIsAsAfterReset();
    }

    [SkippableFact]
    public void ATransferToAnotherTargetIsIgnored()
    {
        Host.Start();
        EndSlots(1);

        Host.Transfer([1, .. WriteRequest(Scratch, 0x77)[1..]]);
        byte[] reply = Host.Transfer([1, .. ReadRequest(Fifo, RecordBytes)[1..]]);

        Assert.Equal(new byte[reply.Length], reply);
        Assert.Equal([0, 0xFF], Host.Read(Scratch));
        Assert.Equal(RecordOf(0), Host.ReadRecord());
    }

    [SkippableFact]
    public void TheFourZeroBytesThatOpenTheBusChangeNothing()
    {
        Host.Start();
        EndSlots(1);

        Host.Transfer(0, 0, 0, 0);

        Assert.Equal(RecordOf(0), Host.ReadRecord());
    }

    [SkippableFact]
    public void ControlKeepsOnlyRunAndStatusShowsIt()
    {
        Host.Start();
        Host.Write(Control, 0xFF);
        Assert.Equal([1, 0], Host.Read(Control));
        Assert.Equal(RunningAndEmpty, Host.Read(Status));

        Host.Write(Control, 0xFE);
        Assert.Equal([0, 0], Host.Read(Control));
        Assert.Equal(Stopped, Host.Read(Status));
    }

    [SkippableFact]
    public void StatusShowsAWaitingRecordUntilItIsRead()
    {
        Host.Start();
        EndSlots(1);
        Assert.Equal(0xFC, Host.Read(Status + 1)[0]);
        Assert.Equal(RecordWaiting, Host.Read(Status));

        Host.ReadRecord();
        Assert.Equal(0xFE, Host.Read(Status + 1)[0]);
        Assert.Equal(RunningAndEmpty, Host.Read(Status));
    }

    [SkippableFact]
    public void ColumnsCannotBeWrittenWhileTheChannelRuns()
    {
        Host.Start(280);

        Host.Write(Columns - 1, 0, 16, 0);

        Assert.Equal([0x18, 0x01], Host.Read(Columns));
    }

    [SkippableTheory]
    [InlineData(0)]
    [InlineData(Widest + 1)]
    [InlineData(512 + 280)]
    [InlineData(3376)]
    [InlineData(0x8000 + 280)]
    public void AWidthThatCannotBeServedLeavesRunClear(int columns)
    {
        const int MaxColumns = 0x7008;
        Assert.Equal([0x70, 0x01], Host.Read(MaxColumns));

        Host.Start(columns);
        EndSlots(1);

        Assert.Equal(Stopped, Host.Read(Status));
        Assert.Equal([(byte)columns, (byte)(columns >> 8)], Host.Read(Columns));
        Host.Start();
        Assert.Equal(RunningAndEmpty, Host.Read(Status));
    }

    public void Dispose()
    {
        _concentrator?.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected abstract IConcentratorUnderTest Open();

    private static BusBench GatewareWithSpiPeriod(double coreClocks)
    {
        var bench = new BusBench();
        bench.Pins.SetPeriod(coreClocks);
        return bench;
    }

    private void AssertIsAsAfterReset()
    {
        Assert.Equal(0x10, Host.Read(0x5606)[0]);
        Assert.Equal([0x45, 0x46, 1, 1, 0, 0xFF], Host.Read(0x7000, 6));
        Assert.Equal([0, 0, 0, 0, 0, 0xFF], Host.Read(Control, 6));
        Assert.Equal(new byte[RecordBytes], Host.ReadRecord());
    }

    /// <summary>Ends slots whose rows have the seeds from <paramref name="first"/> on.</summary>
    private void EndSlots(int count, int first = 0)
    {
        foreach (int seed in Enumerable.Range(first, count))
            Concentrator.EndSlot(Row(seed));
    }

    public sealed class Emulator : ConformanceTests
    {
        /// <summary>
        /// Only the emulator can have a second channel, whose block lies just past the first one's FIFO.
        /// </summary>
        [Fact]
        public void ABurstAtAnEmptyFifoDoesNotRunOnIntoTheNextChannel()
        {
            const int NextBlock = 0x10;
            var host = new PlainHost(new EmulatedConcentrator(channels: 2));

            host.Write(Fifo, [.. Enumerable.Repeat((byte)0x11, 15)]);

            Assert.Equal(new byte[RecordBytes], host.ReadRecord());
            Assert.Equal([0, 0, 0, 0], host.Read(Control + NextBlock, 4));
        }

        private protected override IConcentratorUnderTest Open() => new EmulatorUnderTest();
    }

    /// <summary>
    /// The SPI clock is 2 MHz from another crystal, so its edges drift through every phase of the core's.
    /// </summary>
    public sealed class GatewareAt2Megahertz : ConformanceTests
    {
        private protected override IConcentratorUnderTest Open() => GatewareWithSpiPeriod(12.007);
    }

    public sealed class GatewareAtItsFastestSpiClock : ConformanceTests
    {
        private protected override IConcentratorUnderTest Open() => GatewareWithSpiPeriod(10.013);
    }

    public sealed class GatewareAtASlowSpiClock : ConformanceTests
    {
        private protected override IConcentratorUnderTest Open() => GatewareWithSpiPeriod(31.416);
    }
}
