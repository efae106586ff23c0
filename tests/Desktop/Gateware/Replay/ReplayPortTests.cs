using OnboardDecoder.Bench;

namespace OnboardDecoder.Tests;

/// <summary>What docs/replay-port.md promises of the gateware to hosts that behave less well than hil.</summary>
public class ReplayPortTests
{
    [Fact]
    public void TheManualsExamplesAreTheProtocol()
    {
        // Python's binascii.crc_hqx gave the check value.
        byte[] expected = [0xC0, 0xDB, 0xDC, 0x17, 0x01, 0xDB, 0xDD, .. new byte[44], 0xD4, 0x92, 0xC0];
        ushort[] row = Rows.New(ReplayProtocol.Columns);
        row[0] = 0xDB01;
        Assert.Equal(expected, ReplayProtocol.RowPacket(ReplayMode.Play, slot: 192, row));
        Assert.Equal(
            new ReplayReport(Version: 1, ReplayMode.Play, RowFate.Late, NextNumber: 5),
            ReplayProtocol.ReadReport([0x52, 0x17, 0x05, 0xE8, 0xFA])
        );
    }

    [SkippableFact]
    public void RowsBeyondTheBufferAreRefusedAndThoseWhoseSlotsHavePassedAreThrownAway()
    {
        using var bench = new LockstepBench();
        var port = new ReplayPortClient(bench.PortCable);
        List<RowFate> fates = [];
        port.SlotEnded += (_, fate) => fates.Add(fate);
        port.Ask(ReplayMode.Hold);
        ListenUntil(port, () => port.Latest?.Mode == ReplayMode.Hold);

        SendBlanks(port, first: 0, count: 17);
        bench.PassSlots(3);
        port.Ask(ReplayMode.Play);
        ListenUntil(port, () => port.NextSlot == 17);
        SendBlanks(port, first: 15, count: 5);
        ListenUntil(port, () => port.NextSlot == 21);

        RowFate[] afterBuffer = [RowFate.Late, RowFate.Late, RowFate.Played, RowFate.Played, RowFate.Played];
        Assert.Equal([.. Enumerable.Repeat(RowFate.Played, 15), .. afterBuffer, RowFate.Late], fates);
    }

    [SkippableFact]
    public void NoiseAndAnotherVersionClaimNothingAndTheNextPacketIsHeard()
    {
        using var bench = new LockstepBench();
        byte[] noise = new byte[1000];
        new Random(1).NextBytes(noise);
        bench.PortCable.Write([.. noise, .. new byte[200]]);

        // A claim with a sound CRC, in version 2.
        bench.PortCable.Write([0xC0, 0x00, 0x21, .. new byte[46], 0x2D, 0x27, 0xC0, Packets.Escape]);
        bench.PassSlots(5);
        Assert.False(bench.ReplayIsActive);

        bench.PortCable.Write(ReplayProtocol.ModePacket(ReplayMode.Hold));
        bench.PassSlots(2);
        Assert.True(bench.ReplayIsActive);
    }

    [SkippableFact]
    public void RowNumbersWrapAndEveryByteCrosses()
    {
        const int Slots = 300;
        var random = new Random(1);
        var matrix = new FlagMatrix(Slots, columns: 280);
        for (int cell = 0; cell < Slots * matrix.Columns; cell++)
            matrix[cell / matrix.Columns, cell % matrix.Columns] = random.Next(2) == 1;
        using var bench = new LockstepBench();
        var run = new HilRun(new BoardClient(bench.BoardCable, default), new DecoderSettings { Fragments = 30 }, matrix)
        {
            ReplayPort = new ReplayPortClient(bench.PortCable),
            AllowsNoFrames = true,
        };

        HilReport report = run.Run();
        Assert.True(report.Passed);
        Assert.Equal(Slots, report.Spi.Echoed);
    }

    private static void SendBlanks(ReplayPortClient port, int first, int count)
    {
        for (int slot = first; slot < first + count; slot++)
            port.Send(slot, row: null);
    }

    private static void ListenUntil(ReplayPortClient port, Func<bool> isDone)
    {
        const int MostTurns = 200;
        for (int turn = 0; turn < MostTurns && !isDone(); turn++)
            port.Listen(TimeSpan.Zero);
        Assert.True(isDone());
    }
}
