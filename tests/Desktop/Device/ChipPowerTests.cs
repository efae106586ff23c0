extern alias StandIns;

using OnboardDecoder.Hal.Esp32;
using StandIns::OnboardDecoder.DeviceStandIns;

namespace OnboardDecoder.Tests;

/// <summary>
/// Sleep and reboot through the ESP32's own ports, on the stand-ins. There is one virtual chip at a time.
/// </summary>
[CollectionDefinition(nameof(ChipPowerTests), DisableParallelization = true)]
[Collection(nameof(ChipPowerTests))]
public sealed class ChipPowerTests
{
    private const int Slot = DataRates.SlotMicroseconds;
    private const int StepMicroseconds = 1000;

    private readonly Pass _pass = StandardPasses.Air(DataRate.DR8, 150);
    private readonly List<Telemetry> _packets = [];
    private readonly CommandEncoder _encoder = new();
    private readonly TelemetryParser _parser;
    private readonly Chip _chip;
    private SlotLoop _loop;

    public ChipPowerTests()
    {
        _parser = new TelemetryParser(_packets.Add);
        _chip = new Chip(_pass);
        VirtualChip.Current = _chip;
    }

    [Theory]
    [InlineData(1, 460_800)]
    [InlineData(LowPower.MostSlots, 460_800)]
    [InlineData(LowPower.MostSlots, 19_200)]
    public void ASleepingBoardReportsTheSameFramesAndFeedsItsWatchdog(int sleepSlots, int baud)
    {
        Boot(sleepSlots, baud);
        Run(_pass.Matrix.Slots + _pass.Settings.Delay + 2 * LowPower.MostSlots);

        IEnumerable<Frame> frames = _packets.OfType<Detections>().SelectMany(batch => batch.Frames);
        Assert.Equal(Replay.Decode(_pass.Settings, _pass.Matrix), frames.Order());
        Assert.Equal((0, 0), (_loop.Counters.Read(Counter.SlotsMissed), _loop.Counters.Read(Counter.SlotsShed)));
        Assert.InRange((double)RuntimeCosts.SleptMicroseconds / _chip.Now, 0.7, 1);
        Assert.Equal(0, RuntimeCosts.SendsCutShort);
        Assert.InRange(_chip.LongestWatchdogGap, 0.8 * sleepSlots * Slot, (sleepSlots + 1.5) * Slot);
        Assert.InRange(_packets.OfType<Housekeeping>().Count(), _chip.Now / (73 * Slot), _chip.Now / (64 * Slot));
    }

    [Fact]
    public void ByDefaultTheBoardNeverSleeps()
    {
        Boot(sleepSlots: 0);
        Run(20);
        Assert.Equal(0, RuntimeCosts.SleptMicroseconds);
    }

    [Fact]
    public void AByteFromTheHostKeepsTheBoardAwakeForFiveSeconds()
    {
        Boot(LowPower.MostSlots);
        Run(20);
        long slept = RuntimeCosts.SleptMicroseconds;
        _chip.Input.Add(Packets.FrameEnd);
        Run(45);
        Assert.Equal(slept, RuntimeCosts.SleptMicroseconds);
        Run(10);
        Assert.True(RuntimeCosts.SleptMicroseconds > slept);
    }

    [Fact]
    public void ASleepingBoardStartsItsRadioAsFastAsEverAndMendsIt()
    {
        var radio = new EmulatedRadio();
        _chip.Rig.Concentrator.Bridge = new EmulatedRadioBridge { Radio = radio };
        Boot(LowPower.MostSlots);
        Run(3);
        Assert.Equal((int)RadioState.Receiving, _loop.Counters.Read(Counter.RadioState));

        Run(30);
        radio.Reset();
        Run(2 * LowPower.MostSlots + 3);
        Assert.Equal(1, _loop.Counters.Read(Counter.RadioResets));
        Assert.True(radio.IsLocked);
    }

    [Fact]
    public void AFaultyBusKeepsTheBoardAwakeSoThatTheFifoOutlastsIt()
    {
        Boot(LowPower.MostSlots);
        Run(30);
        long slept = RuntimeCosts.SleptMicroseconds;
        _chip.IsBusStuck = true;
        Run(6);
        Assert.Equal(slept, RuntimeCosts.SleptMicroseconds);

        _chip.IsBusStuck = false;
        Run(20);
        Assert.Equal(0, _loop.Counters.Read(Counter.SlotsMissed));
        Assert.True(RuntimeCosts.SleptMicroseconds > slept);
    }

    [Theory]
    [InlineData(9600)]
    [InlineData(460_800)]
    public void TheReplyHasLeftTheUartBeforeTheReboot(int baud)
    {
        Boot(sleepSlots: 0, baud);
        _chip.Input.AddRange(_encoder.Encode(new Telecommand(Opcode.ReadCounters)));
        _chip.Input.AddRange(_encoder.Encode(new Telecommand(Opcode.Reboot)));
        _loop.Step();
        _loop.Step();
        _chip.Rig.Link.Drain(_parser.Feed);

        Assert.Equal((1, 0), (RuntimeCosts.Reboots, RuntimeCosts.SendsCutShort));
        Assert.True(_packets[^1] is Reply { Opcode: Opcode.Reboot, Status: ReplyStatus.Done });
    }

    [Theory]
    [InlineData(115_200)]
    [InlineData(460_800)]
    public void AWriteThatOverfillsTheFifoEndsOnATickWithin30Milliseconds(int baud)
    {
        ISerialLink link = Open(baud).Link;
        long longest = 0;
        for (int write = 0; write < 10; write++)
        {
            // Each begins at another time within the tick, with the FIFO still full.
            _chip.Pass(101_000);
            link.Write(new byte[128], 128);
            long before = RuntimeCosts.BlockedMicroseconds;
            link.Write(new byte[2048], 2048);
            longest = Math.Max(longest, RuntimeCosts.BlockedMicroseconds - before);
        }

        Assert.InRange(longest, 28_000, 30_000);
    }

    private BoardPorts Open(int baud)
    {
        Board board = Board.ForEsp32();
        board.BaudRate = baud;
        BoardPorts ports = Esp32Ports.Open(board);
        return new BoardPorts(ports.Spi, ports.Link, _chip, ports.Marker, ports.Watchdog, ports.Heap)
        {
            Power = ports.Power,
        };
    }

    private void Boot(int sleepSlots, int baud = 460_800)
    {
        _loop = new SlotLoop(Open(baud), _pass.Settings, new MemoryPlan().Include(_pass.Settings));
        Assert.True(_loop.TrySetSleep(sleepSlots));
    }

    private void Run(int slots)
    {
        long end = _chip.Now + (long)slots * Slot;
        while (_chip.Now < end)
        {
            _chip.Pass(StepMicroseconds);
            _loop.StepOrIdle();
            _chip.Rig.Link.Drain(_parser.Feed);
        }
    }

    /// <summary>It is also the firmware's clock, so that idling takes no real time.</summary>
    private sealed class Chip(Pass air) : ITimedChip, IClock
    {
        private int _slots;
        private long _lastFed;

        public Rig Rig { get; } = new();

        public List<byte> Input { get; } = [];

        public bool IsBusStuck { get; set; }

        public long Now { get; private set; }

        public long LongestWatchdogGap { get; private set; }

        public int BytesToRead => Input.Count;

        public ulong Microseconds => (ulong)Now;

        public uint FreeHeapBytes => 0;

        int IClock.Microseconds() => (int)Now;

        void IClock.Idle() => Pass(10_000);

        public void Pass(long microseconds)
        {
            Now += microseconds;
            for (; _slots < Now / Slot; _slots++)
                Rig.EndSlot(air.RowOrBlank(_slots));
        }

        public void PassDeaf(long microseconds) => Pass(microseconds);

        public void Transfer(ushort[] send, ushort[] receive)
        {
            if (IsBusStuck)
                Array.Clear(receive);
            else
                Rig.Concentrator.Transfer(send, receive);
        }

        public int Read(byte[] buffer, int offset, int count)
        {
            Input.CopyTo(0, buffer, offset, count);
            Input.RemoveRange(0, count);
            return count;
        }

        public void Write(byte[] buffer, int offset, int count) => Rig.Link.Write(buffer[offset..], count);

        public void SetPin(int pin, bool high)
        {
            if (pin != Board.ForEsp32().WatchdogPin)
                return;
            LongestWatchdogGap = Math.Max(LongestWatchdogGap, Now - _lastFed);
            _lastFed = Now;
        }

        // Esp32Tests checks how the devices are opened.
        public void AssignPin(int pin, int deviceFunction) { }

        public void OpenSpi(int bus, int selectPin, int mode, int hertz, int wordBits) { }

        public void OpenSerial(string name, int baudRate, int bufferBytes) { }

        public void OpenOutput(int pin) { }
    }
}
