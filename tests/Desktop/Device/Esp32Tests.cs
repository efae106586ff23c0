extern alias StandIns;

using System.Reflection;
using OnboardDecoder.Hal.Esp32;
using StandIns::nanoFramework.Hardware.Esp32;
using StandIns::OnboardDecoder.DeviceStandIns;

namespace OnboardDecoder.Tests;

public class Esp32Tests
{
    public static TheoryData<string> DeviceTestNames =>
        [
            .. typeof(DeviceTests.FirmwareTests)
                .GetMethods()
                .Where(method => method.IsDefined(typeof(StandIns::nanoFramework.TestFramework.TestMethodAttribute)))
                .Select(method => method.Name),
        ];

    [Theory]
    [MemberData(nameof(DeviceTestNames))]
    public void TheDeviceTestsPassOnTheDesktopToo(string name) =>
        Assert.Null(Record.Exception(() => typeof(DeviceTests.FirmwareTests).GetMethod(name).Invoke(null, null)));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheApplicationBootsOnAVirtualChipAndDecodes(bool isS3)
    {
        Board board = isS3 ? Board.ForEsp32S3() : Board.ForEsp32();
        board.Fragments = 30;
        var chip = new Chip(isS3);
        VirtualChip.Current = chip;
        SlotLoop loop = App.Program.Start(board);
        Pass pass = StandardPasses.Slotted(DataRate.DR8, 0.5, 80);
        List<Telemetry> packets = [];
        var parser = new TelemetryParser(packets.Add);
        chip.Input.AddRange(new CommandEncoder().Encode(new Telecommand(Opcode.Ping)));
        loop.StepOrIdle();
        for (int slot = 0; slot < 80 + pass.Settings.Delay; slot++)
        {
            chip.Rig.EndSlot(pass.RowOrBlank(slot));
            loop.StepOrIdle();
            chip.Rig.Link.Drain(parser.Feed);
        }

        Assert.Equal(pass.Truth.Distinct(), packets.OfType<Detections>().SelectMany(batch => batch.Frames).Order());
        Assert.Equal((uint)chip.BufferBytes, packets.OfType<Reply>().Single().Values[1]);
        Assert.Equal(chip.FreeHeapBytes, packets.OfType<Housekeeping>().Single().FreeHeapBytes);
        Assert.Equal((87, 44), (chip.Rises[board.MarkerPin], chip.Rises[board.WatchdogPin]));
        Assert.Equal(
            (board.ClockPin, board.MosiPin, board.MisoPin, board.TxPin, board.RxPin),
            (
                chip[DeviceFunction.SPI1_CLOCK],
                chip[DeviceFunction.SPI1_MOSI],
                chip[DeviceFunction.SPI1_MISO],
                chip[DeviceFunction.COM2_TX],
                chip[DeviceFunction.COM2_RX]
            )
        );
    }

    [Fact]
    public void TheApplicationTunesTheRadioAsTheBoardFileSays()
    {
        Board board = Board.ForEsp32();
        board.FrequencyHertz = 903_000_000;
        board.GainDecibels = 20;
        var chip = new Chip(isS3: false);
        var radio = new EmulatedRadio();
        chip.Rig.Concentrator.Bridge = new EmulatedRadioBridge { Radio = radio, IfKilohertz = 0 };
        VirtualChip.Current = chip;
        SlotLoop loop = App.Program.Start(board);
        for (int poll = 0; poll < 30; poll++)
        {
            chip.Rig.Clock.Idle();
            loop.Step();
        }

        Assert.Equal((true, 20), (radio.IsLocked, radio.GainDecibels));
        Assert.Equal(903e6, radio.TuningHertz, tolerance: 35);
    }

    [Fact]
    public void ThePresetBootsIntoRealAir() =>
        AssertBootsToDecode(Board.ForEsp32(), isS3: false, StandardPasses.Air(DataRate.DR8, 150));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheOrbitPresetBootsIntoTheSettingsOfASimulatedOrbit(bool isS3)
    {
        Pass pass = StandardPasses.Orbit(framesPerSlot: 0.5, bothRates: true, slots: 150);
        Board board = OrbitBoard(isS3);

        Assert.Equal((pass.Settings.Guard, pass.Settings.MaxDrift), (board.Guard, board.MaxDrift));
        AssertBootsToDecode(board, isS3, pass);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheOrbitPresetFitsTheHeapWithoutPsram(bool isS3)
    {
        var context = new Profiling.CountingContext(typeof(SlotLoop).Assembly, typeof(Counters).Assembly);
        Assert.InRange((long)context.Call(OrbitStartUpBytes, [isS3]), 40_000, Pipelines.BootMemory.UsableBytes);
    }

    [Fact]
    public void ABuildThatNamesNoPresetHasTheStandardOne()
    {
        Assert.Equal("Preset: standard.", Board.PresetMark);
        Assert.Equivalent(Board.ForEsp32(), Board.Current());
    }

    [Fact]
    public void AWriteIsCutToWhatLeavesSoon()
    {
        VirtualChip.Current = new Chip(false);
        Assert.Equal(128 + 921, Esp32Ports.Open(Board.ForEsp32()).Link.Write(new byte[2048], 2048));
    }

    [Fact]
    public void BytesFromTheHostPostNoEvents()
    {
        var chip = new Chip(isS3: false);
        VirtualChip.Current = chip;
        SlotLoop loop = App.Program.Start(Board.ForEsp32());
        chip.Input.AddRange(new byte[2 * chip.BufferBytes]);
        for (int step = 0; step < 200; step++)
            loop.Step();

        Assert.Empty(chip.Input);
        Assert.Equal(0, RuntimeCosts.PostedEvents);
    }

    [Fact]
    public void TheHeapIsCollectedAtBootAndThenOnlyWhenTheHostAsksForCounters()
    {
        var chip = new Chip(isS3: false);
        VirtualChip.Current = chip;
        SlotLoop loop = App.Program.Start(Board.ForEsp32());
        int atBoot = RuntimeCosts.Collections;
        List<Telemetry> packets = RunInTicks(chip, loop, StandardPasses.Air(DataRate.DR8, 150));
        Assert.True(packets.OfType<Housekeeping>().Count() > 1);
        Assert.All(packets.OfType<Housekeeping>(), health => Assert.Equal(chip.FreeHeapBytes, health.FreeHeapBytes));
        Assert.Equal(atBoot, RuntimeCosts.Collections);

        chip.Input.AddRange(new CommandEncoder().Encode(new Telecommand(Opcode.ReadCounters)));
        loop.Step();
        Assert.Equal(atBoot + 1, RuntimeCosts.Collections);
    }

    [Theory]
    [InlineData(9600)]
    [InlineData(19_200)]
    [InlineData(57_600)]
    public void ASlowLinkCarriesEveryFrameAndNeverHoldsUpASlot(int baud)
    {
        Board board = Board.ForEsp32();
        board.BaudRate = baud;
        var chip = new Chip(isS3: false, baud);
        VirtualChip.Current = chip;
        Pass pass = StandardPasses.Air(DataRate.DR8, 150);
        SlotLoop loop = App.Program.Start(board);
        List<Telemetry> packets = RunInTicks(chip, loop, pass);

        IEnumerable<Frame> frames = packets.OfType<Detections>().SelectMany(batch => batch.Frames);
        Assert.Equal(Replay.Decode(pass.Settings, pass.Matrix), frames.Order());
        Assert.NotEmpty(packets.OfType<Housekeeping>());
        Assert.Equal(0, RuntimeCosts.BlockedMicroseconds);
        Assert.Equal(0, loop.Counters.Read(Counter.LinkErrors));
    }

    [Fact]
    public void ThePresetLeavesRoomOnTheReportedHeap()
    {
        var context = new Profiling.CountingContext(typeof(SlotLoop).Assembly, typeof(Counters).Assembly);
        Assert.InRange((long)context.Call(StartUpBytes, []), 40_000, 90_000);
    }

    [Fact]
    public void ABuildOnStandInsSaysSoInItsNameAndItsMark()
    {
        Assert.All([typeof(Board).Assembly, typeof(App.Program).Assembly], (Assembly assembly) =>
            Assert.EndsWith(".NotForFlashing", assembly.GetName().Name)
        );
        Assert.Contains("not for flashing", Board.BuildMark);
    }

    private static Board OrbitBoard(bool isS3)
    {
        Board board = isS3 ? Board.ForEsp32S3() : Board.ForEsp32();
        board.UseOrbitPreset();
        return board;
    }

    /// <summary>With no telecommand, the board must report what a replay under the pass's own settings does.</summary>
    private static void AssertBootsToDecode(Board board, bool isS3, Pass pass)
    {
        var chip = new Chip(isS3);
        VirtualChip.Current = chip;
        SlotLoop loop = App.Program.Start(board);
        List<Frame> frames = [];
        var parser = new TelemetryParser(packet => frames.AddRange((packet as Detections)?.Frames ?? []));
        for (int slot = 0; slot <= pass.Matrix.Slots + pass.Settings.Delay; slot++)
        {
            loop.Step();
            chip.Rig.Link.Drain(parser.Feed);
            chip.Rig.EndSlot(pass.RowOrBlank(slot));
        }

        Assert.NotEmpty(frames);
        Assert.Equal(Replay.Decode(pass.Settings, pass.Matrix), frames.Order());
    }

    /// <summary>Steps the loop a few times in each slot, as a board that idles in between does.</summary>
    private static List<Telemetry> RunInTicks(Chip chip, SlotLoop loop, Pass pass)
    {
        const int StepsPerSlot = 3;
        const int SlotsToDrain = 10;
        List<Telemetry> packets = [];
        var parser = new TelemetryParser(packets.Add);
        for (int slot = 0; slot <= pass.Matrix.Slots + pass.Settings.Delay + SlotsToDrain; slot++)
        {
            for (int step = 0; step < StepsPerSlot; step++)
                loop.Step();
            chip.Rig.Link.Drain(parser.Feed);
            chip.Rig.EndSlot(pass.RowOrBlank(slot));
        }

        return packets;
    }

    private static long OrbitStartUpBytes(bool isS3)
    {
        VirtualChip.Current = new Chip(isS3);
        App.Program.Start(OrbitBoard(isS3));
        return Profiling.Probe.AllocatedBytes;
    }

    private static long StartUpBytes()
    {
        VirtualChip.Current = new Chip(false);
        App.Program.Start(Board.ForEsp32());
        return Profiling.Probe.AllocatedBytes;
    }

    /// <summary>Holds the code to what the real libraries and the chip demand.</summary>
    private sealed class Chip(bool isS3, int baud = Bench.SerialLine.DefaultBaud) : IVirtualChip
    {
        private readonly Dictionary<DeviceFunction, int> _functions = [];
        private readonly HashSet<int> _taken = [];

        public Rig Rig { get; } = new();

        public List<byte> Input { get; } = [];

        public Dictionary<int, int> Rises { get; } = [];

        public int BufferBytes { get; private set; }

        public int BytesToRead => Input.Count;

        public ulong Microseconds => uint.MaxValue - 1_000_000UL + (ulong)Rig.Clock.Now;

        public uint FreeHeapBytes => 23_456;

        public int this[DeviceFunction function] => _functions[function];

        public void AssignPin(int pin, int deviceFunction) => _functions.Add((DeviceFunction)deviceFunction, Take(pin));

        public void OpenSpi(int bus, int selectPin, int mode, int hertz, int wordBits)
        {
            Assert.Equal((1, 0, 2_000_000, 8, 3), (bus, mode, hertz, wordBits, _functions.Count));
            Take(selectPin);
            Transfer(new ushort[2], new ushort[2]);
        }

        public void Transfer(ushort[] send, ushort[] receive) => Rig.Concentrator.Transfer(send, receive);

        public void OpenSerial(string name, int baudRate, int bufferBytes)
        {
            Assert.Equal(("COM2", baud, 5), (name, baudRate, _functions.Count));
            BufferBytes = bufferBytes;
        }

        public int Read(byte[] buffer, int offset, int count)
        {
            Input.CopyTo(0, buffer, offset, count);
            Input.RemoveRange(0, count);
            return count;
        }

        public void Write(byte[] buffer, int offset, int count) => Rig.Link.Write(buffer[offset..], count);

        public void OpenOutput(int pin) => Rises.Add(Take(pin), 0);

        public void SetPin(int pin, bool high) => Rises[pin] += high ? 1 : 0;

        private int Take(int pin)
        {
            Assert.False(
                isS3
                    ? pin is 0 or 3 or 19 or 20 or (>= 22 and <= 37) or 45 or 46
                    : pin is 0 or 2 or (>= 5 and <= 12) or (>= 15 and <= 17) or >= 34,
                $"GPIO {pin} is reserved."
            );
            Assert.True(_taken.Add(pin), $"GPIO {pin} is used twice.");
            return pin;
        }
    }
}
