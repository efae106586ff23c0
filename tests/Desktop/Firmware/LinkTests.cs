namespace OnboardDecoder.Tests;

public class LinkTests
{
    [Fact]
    public void AMatchLeavesAsTheBytesThatTheSpecificationShows()
    {
        var settings = new DecoderSettings { Fragments = 10, Depth = 1 };
        var rig = new Rig();
        var loop = new SlotLoop(rig.Ports(), settings, new MemoryPlan().Include(settings));
        loop.Step();
        rig.Concentrator.SlotCounter = 0x1C0DB - 9;
        for (int fragment = 0; fragment < 10; fragment++)
        {
            ushort[] row = Rows.New(280);
            Rows.Set(row, new HopMap(settings).Column(300, fragment) + 5);
            rig.EndSlot(row);
            loop.Step();
        }

        string sent = "";
        rig.Link.Drain((bytes, count) => sent = Convert.ToHexString(bytes, 0, count));
        int crc = PlainLink.Crc(Convert.FromHexString("0100C000000B01000001C0DB0A084B05"));
        Assert.Equal($"C0000100DBDC00000B01000001DBDCDBDD0A084B05{crc:X4}C0", sent);
        Assert.Contains(sent, File.ReadAllText(Checkout.File("docs/link.md")).Replace(" ", ""));
    }

    [Fact]
    public void TheDriverUsesTheSx1302Framing()
    {
        var bus = new RecordingBus(new EmulatedConcentrator(2));
        var driver = new ConcentratorDriver(bus, 1, 280, new Crc16(), new Counters());
        driver.Configure(280);
        driver.Poll();
        driver.Read();
        Assert.Equal("005606000000", bus.Sent[0]);
        Assert.Equal(
            ["00F11000", "00F11218", "00F11301", "00F11001"],
            bus.Sent.Where(transfer => transfer.StartsWith("00F", StringComparison.Ordinal))
        );
        Assert.Equal("00711800" + new string('0', 4 * 22), bus.Sent[^1]);
    }

    [Fact]
    public void EachSlotMakesOneWriteAtMostHoweverManyChannelsThereAre()
    {
        Pass pass = StandardPasses.Slotted(DataRate.DR8, 0.5, 150);
        var rig = new Rig(3);
        var loop = new SlotLoop(rig.Ports(), pass.Settings, new MemoryPlan { Channels = 3 }.Include(pass.Settings));
        loop.Step();
        for (int slot = 0; slot < pass.Matrix.Slots; slot++)
        {
            long before = rig.Link.Writes;
            ushort[] row = pass.Matrix.Row(slot).ToArray();
            rig.EndSlot(row, row, row);
            loop.Step();
            Assert.InRange(rig.Link.Writes - before, 0, 1);
        }

        Assert.InRange(rig.Link.Writes, 100, 150);
    }

    [Fact]
    public void ASlowLinkLosesWholePacketsAndReportsEveryFrameLost()
    {
        Pass pass = StandardPasses.Headline();
        List<Frame> all = Replay.Decode(pass.Settings, pass.Matrix),
            arrived = [];
        Housekeeping health = new Replay(pass.Settings) { Baud = 2400 }.Run([pass.Matrix.Reader()], arrived.Add);
        Assert.InRange(arrived.Count, 100, all.Count - 100);
        Assert.Empty(arrived.Except(all));
        Assert.Equal(all.Count - arrived.Count, (int)health[Counter.DetectionsDropped]);
        Assert.Equal(all.Count, (int)health[Counter.Detections]);
    }

    private sealed class RecordingBus(ISpiBus bus) : ISpiBus
    {
        public List<string> Sent { get; } = [];

        public void Transfer(ushort[] send, ushort[] receive)
        {
            Sent.Add(string.Concat(send.Select(word => $"{word & 0xFF:X2}{word >> 8:X2}")));
            bus.Transfer(send, receive);
        }
    }
}
