using nanoFramework.TestFramework;
using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;

namespace OnboardDecoder.DeviceTests;

/// <summary>The places where nanoCLR could differ from .NET: top bits, wrapping, and exceptions.</summary>
[TestClass]
public class FirmwareTests
{
    [TestMethod]
    public static void TheCrcHasItsKnownValues()
    {
        Assert.AreEqual(0xA12B, new Crc16().Compute([0x3132, 0x3334, 0x3536, 0x3738], 0, 4));
        Assert.AreEqual(0, new Crc16().Compute([0x3132, 0x3334, 0x3536, 0x3738, 0xA12B], 0, 5));
    }

    [TestMethod]
    public static void HopsAreThoseOfSemtechsDriver()
    {
        byte[] hops = new byte[6];
        HopGenerator.Fill(DataRate.DR8, 0, hops, 6);
        Assert.AreEqual(160, hops[0] * 8);
        Assert.AreEqual(128, hops[5] * 8);
        HopGenerator.Fill(DataRate.DR5, 2, hops, 6);
        Assert.AreEqual(3016, hops[2] * 52);
    }

    [TestMethod]
    public static void AFrameIsFoundInEveryStartSlotOfTheTopGrid()
    {
        var board = new TestBoard(new DecoderSettings { Fragments = 10 });
        for (int share = 0; share < 8; share++)
        {
            board.InjectFrame(100, 48 * share + 1, 7);
            AssertFound(board, share + 1, 100, 48 * share + 1, 7);
        }
    }

    [TestMethod]
    public static void TheSlotCounterMayChangeSignAndWrap()
    {
        var board = new TestBoard(new DecoderSettings { Fragments = 10 });
        board.InjectFrame(int.MaxValue - 4, 300, 0);
        AssertFound(board, 1, int.MaxValue - 4, 300, 0);
        board.InjectFrame(-5, 17, 3);
        AssertFound(board, 2, -5, 17, 3);
        Assert.AreEqual(
            0,
            board.Loop.Counters.Read(Counter.SlotsMissed) + board.Loop.Counters.Read(Counter.CounterRestarts)
        );
    }

    [TestMethod]
    public static void AHopFlippedOutOfItsRowIsRepairedInTime()
    {
        var board = new TestBoard(new DecoderSettings { Fragments = 10 });
        byte[] hops = board.Loop.HopTable.Hops(40);
        hops[0] = (byte)(hops[0] ^ 0x80);
        board.InjectFrame(0, 40, 2);
        AssertFound(board, 1, 0, 40, 2);
        Assert.AreEqual(1, board.Loop.Counters.Read(Counter.TableRepairs));
    }

    [TestMethod]
    public static void AThrowingBusIsCounted()
    {
        var board = new TestBoard(new DecoderSettings { Fragments = 10 }) { SpiThrows = true };
        board.Loop.Step();
        Assert.AreEqual(1, board.Loop.Counters.Read(Counter.SpiExceptions));
    }

    [TestMethod]
    public static void TelecommandsAreChecked()
    {
        var board = new TestBoard(new DecoderSettings { Fragments = 10 });
        ushort[] body = new ushort[DecoderSettings.Words];
        new DecoderSettings { DataRate = DataRate.DR10, Fragments = 10 }.Write(body, 0);
        board.Send(Opcode.Configure, body);
        Assert.AreEqual((int)ReplyStatus.NoMemory, (int)board.LastStatus);
        board.Send(Opcode.Ping, 1);
        Assert.AreEqual((int)ReplyStatus.BadLength, (int)board.LastStatus);
        board.Send(Opcode.Benchmark, 5, 30);
        Assert.AreEqual((int)ReplyStatus.Done, (int)board.LastStatus);
    }

    [TestMethod]
    public static void TheRadioIsTunedAboveAChannelThatLiesBelowIt()
    {
        var bus = new EchoingBridge();
        var radio = new RadioDriver(new RegisterBus(bus), new Counters());
        radio.TryTune(914_875_000, 78);
        for (int step = 0; step < 30; step++)
            radio.Step();

        // The data sheet gives these bytes for 915 MHz and a crystal of 36 MHz.
        Assert.AreEqual(0xCB5555, bus.Radio[1] << 16 | bus.Radio[2] << 8 | bus.Radio[3]);
    }

    private static void AssertFound(TestBoard board, int matches, int slot, int sequence, int grid)
    {
        Assert.AreEqual(matches, board.Matches);
        Assert.AreEqual(sequence, board.LastMatch >> 6);
        Assert.AreEqual(grid, board.LastMatch & 7);
        Assert.AreEqual(slot, board.LastMatchSlot - 9 - (board.LastMatch >> 3 & 7));
    }

    /// <summary>A bridge that is never busy, to a radio that only holds what is written to it.</summary>
    private sealed class EchoingBridge : ISpiBus
    {
        private const int Minus125Kilohertz = 0xFF83;
        private int _value;
        private int _register;

        public int[] Radio { get; } = new int[128];

        public void Transfer(ushort[] send, ushort[] receive)
        {
            int address = send[0] & 0x7F00 | send[1] & 0xFF;
            int data = send[1] >> 8;
            if (address == BridgeRegisters.Value)
                _value = data;
            if (address == BridgeRegisters.Access)
                _register = data & 0x7F;
            if (address == BridgeRegisters.Access && data != _register)
                Radio[_register] = _value;
            receive[receive.Length - 1] = (ushort)Read(address);
        }

        private int Read(int address) =>
            address switch
            {
                EnergyRegisters.Features => EnergyRegisters.HasRadioBridge,
                EnergyRegisters.RadioIf => Minus125Kilohertz,
                BridgeRegisters.Status => 0xFF00,
                BridgeRegisters.Megahertz => 36,
                _ => Radio[_register],
            };
    }
}
