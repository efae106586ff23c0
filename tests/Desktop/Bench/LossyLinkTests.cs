using CsCheck;
using OnboardDecoder.Bench;

namespace OnboardDecoder.Tests;

/// <summary>Hardware in the loop over a link that loses and damages bytes, or dies.</summary>
public class LossyLinkTests
{
    private static readonly Pass Traffic = new ModelDetector().Observe(
        new AirTraffic(DataRate.DR8, 60, 25),
        new Random(1)
    );

    [Fact]
    public void AnyOneByteLostOrDamagedIsSentAgainAndNoSlotIsDecodedTwice()
    {
        var clean = new Line(Traffic.Settings);
        HilReport cleanReport = Run(clean, strict: true);
        Assert.True(cleanReport.Passed);
        Assert.Equal(0, cleanReport.Resends);

        int resent = 0;
        Property.ForAll(Gen.Select(Gen.Bool, Gen.Bool, Gen.Double[0, 1]), 60, test =>
        {
            var (toBoard, isLost, share) = test;
            int place = (int)(share * (toBoard ? clean.BytesToBoard : clean.BytesToHost));
            HilReport report = Run(
                new Line(Traffic.Settings) { Spoils = (up, at) => up == toBoard && at == place, Loses = isLost }
            );
            AssertExact(report, cleanReport);
            resent += report.Resends;
        });
        Assert.InRange(resent, 45, 70);
    }

    [Fact]
    public void ANoisyLinkStillComparesExactlyButFailsAStrictRun()
    {
        Pass dense = StandardPasses.Slotted(DataRate.DR8, 0.6, 60).Pruned();
        var random = new Random(1);
        Line Noisy() => new(dense.Settings) { Spoils = (_, at) => at > 1500 && random.Next(900) == 0 };

        HilReport report = Run(Noisy(), pass: dense);
        AssertExact(report, Run(new Line(dense.Settings), pass: dense));
        Assert.InRange(report.Resends, 5, 200);
        Assert.False(Run(Noisy(), strict: true, dense).Passed);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3000)]
    public void ABoardThatFallsSilentFailsEveryCheck(int fromByte)
    {
        HilReport report = Run(
            new Line(Traffic.Settings) { Spoils = (toBoard, at) => toBoard && at >= fromByte, Loses = true }
        );
        using var summary = new StringWriter();
        report.WriteSummary(summary);
        Assert.False(report.Passed);
        Assert.DoesNotContain("PASS", summary.ToString());
    }

    [Fact]
    public void ARunThatComparesNothingFailsAndSaysWhyUnlessThatIsAllowed()
    {
        var silence = new FlagMatrix(20, 288);
        HilRun NewRun(bool isAllowed) =>
            new(Client(new Line(Traffic.Settings)), Traffic.Settings, silence) { AllowsNoFrames = isAllowed };

        using var summary = new StringWriter();
        NewRun(isAllowed: false).Run().WriteSummary(summary);
        Assert.Contains("FAIL Its frames are the desktop's: no frame was compared. No flag is set", summary.ToString());
        Assert.True(NewRun(isAllowed: true).Run().Passed);
    }

    [Fact]
    public void EachChannelTakesItsOwnMatrixOfItsOwnLength()
    {
        Pass longer = new ModelDetector().Observe(new AirTraffic(DataRate.DR8, 90, 30), new Random(2));
        List<Frame> expected = [];
        new Replay(Traffic.Settings).Run([Traffic.Matrix.Reader(), longer.Matrix.Reader()], expected.Add);

        List<Frame> found = [];
        HilReport RunOn(int channels) =>
            new HilRun(
                Client(new Line(Traffic.Settings, channels)),
                Traffic.Settings,
                [Traffic.Matrix.Reader(), longer.Matrix.Reader()]
            )
            {
                OnFrame = found.Add,
            }.Run();

        Assert.True(RunOn(channels: 3).Passed);
        Assert.Equal(expected, found.Order());
        Assert.Contains("the board has 1 channels", RunOn(channels: 1).Failure);
    }

    [Fact]
    public void FlagsThatTheLinkHasNoRoomForAreCountedAndNoFrameIsLostToThem()
    {
        var board = new FaultyBoard(Traffic.Settings);
        board.Send(Telecommand.SetRecording(isOn: true));
        int slots = Traffic.Matrix.Slots + Traffic.Settings.Delay;
        for (int slot = 0; slot < slots; slot++)
        {
            board.Rig.Link.BytesPerWrite = slot is > 20 and < 70 ? 0 : int.MaxValue;
            board.Slot(Traffic.RowOrBlank(slot));
        }

        List<HeardFlags> heard = [.. board.Packets.OfType<HeardFlags>()];
        Assert.InRange(board[Counter.SlotsNotRecorded], 30, 49);
        Assert.Equal(slots, heard.Count + board[Counter.SlotsNotRecorded]);
        Assert.All(heard.Where(flags => flags.Slot < 60), flags =>
            Assert.Equal(Traffic.RowOrBlank((int)flags.Slot), flags.Row)
        );
        Assert.Equal(Replay.Decode(Traffic.Settings, Traffic.Matrix), board.Frames.Order());
    }

    [Fact]
    public void AModelledUartCarriesNoMoreThanItsBaudRate()
    {
        var far = new VirtualLink();
        var uart = new ModelledUart(far, baud: 1);
        far.Send(new byte[10]);
        Assert.Equal(0, uart.Read(new byte[10]));
        Assert.Equal(128, uart.Write(new byte[500], 500));
        uart.Deliver();
        Assert.False(far.Drain((_, _) => { }));
    }

    private static void AssertExact(HilReport report, HilReport clean)
    {
        Assert.True(report.Passed, report.Failure);
        Assert.Equal(clean.ExpectedFrames, report.MatchedFrames);
        Assert.Equal(clean.Health[Counter.Slots], report.Health[Counter.Slots]);
        Assert.Equal((0u, 0u), (report.Health[Counter.SlotsRepeated], report.Health[Counter.SlotsMissed]));
    }

    private static BoardClient Client(Line line) => new(line, default) { Patience = TimeSpan.FromMilliseconds(250) };

    private static HilReport Run(Line line, bool strict = false, Pass pass = null)
    {
        pass ??= Traffic;
        return new HilRun(Client(line), pass.Settings, pass.Matrix) { IsStrict = strict }.Run();
    }

    /// <summary>
    /// A board that works while the host reads, behind a link that takes 40 bytes at a time and may spoil some.
    /// </summary>
    private sealed class Line : ILine
    {
        private readonly Rig _rig;
        private readonly SlotLoop _loop;

        public Line(DecoderSettings settings, int channels = 1)
        {
            _rig = new Rig(channels);
            _rig.Link.BytesPerWrite = 40;
            MemoryPlan plan = new MemoryPlan { Channels = channels, CanResend = true }.Include(settings);
            _loop = new SlotLoop(_rig.Ports(), new DecoderSettings { Fragments = 1 }, plan);
        }

        /// <summary>Given whether a byte goes to the board, and how many went that way before it.</summary>
        public Func<bool, int, bool> Spoils { get; init; } = (_, _) => false;

        /// <summary>Whether a spoilt byte is lost. Otherwise a bit of it flips.</summary>
        public bool Loses { get; init; }

        public int BytesToBoard { get; private set; }

        public int BytesToHost { get; private set; }

        public int Read(byte[] buffer, TimeSpan patience)
        {
            byte[] written = [];
            bool isBusy = true;
            while (isBusy && written.Length == 0)
            {
                isBusy = _loop.Step();
                _rig.Link.Drain((bytes, count) => written = bytes[..count]);
            }

            if (written.Length == 0)
                Thread.Sleep(1);
            byte[] arrived = Carry(written, toBoard: false, BytesToHost);
            BytesToHost += written.Length;
            arrived.CopyTo(buffer, 0);
            return arrived.Length;
        }

        public void Write(byte[] bytes)
        {
            Assert.True(_rig.Link.Unread + bytes.Length <= _rig.Link.ReceiveBufferBytes);
            _rig.Link.Send(Carry(bytes, toBoard: true, BytesToBoard));
            BytesToBoard += bytes.Length;
        }

        private byte[] Carry(byte[] bytes, bool toBoard, int before)
        {
            List<byte> carried = [];
            foreach ((int index, byte value) in bytes.Index())
            {
                if (!Spoils(toBoard, before + index))
                    carried.Add(value);
                else if (!Loses)
                    carried.Add((byte)(value ^ 0x10));
            }

            return [.. carried];
        }
    }
}
