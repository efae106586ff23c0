using OnboardDecoder.Bench;

namespace OnboardDecoder.Tests;

/// <summary>A matrix goes through the simulated gateware and over SPI into the firmware, with faults.</summary>
public class SpiHilTests
{
    private const int Slots = 60;
    private const int SlotOfFault = 25;

    private static readonly Pass Traffic = StandardPasses.Slotted(DataRate.DR8, 0.1, Slots);

    [SkippableFact]
    public void AnOrbitPassComesBackAsDecodeGivesItAndTheBoardIsRestored()
    {
        Pass orbit = StandardPasses.Orbit(4, bothRates: true, slots: 100);
        List<Frame> expected = [];
        new Replay(orbit.Settings) { BoardSized = true, Effort = Effort.Full }.Run(
            [orbit.Matrix.Reader()],
            expected.Add
        );
        using var bench = new LockstepBench();
        bench.PassSlots(7);

        List<Frame> frames = [];
        HilReport report = Run(bench, orbit, onFrame: frames.Add);

        Assert.True(report.Passed, Summary(report));
        Assert.InRange(expected.Count, 50, 1000);
        Assert.Equal(expected.Order(), frames.Order());
        Assert.Equal((100, 0), (report.Spi.Echoed, report.Spi.Changed));
        Assert.Equal(frames.Count, report.FrameLatency.Count);
        Assert.Empty(report.Health.Faults.Intersect([Counter.CounterRestarts, Counter.SpiRecordErrors]));
        AssertRestored(bench);
    }

    [SkippableFact]
    public void AStallOfTheHostThatTheBufferCoversCostsNothing()
    {
        using var bench = new LockstepBench();
        HilReport report = Run(bench, onSlot: AtFault(() => bench.PassSlots(10)));
        Assert.True(report.Passed, Summary(report));
    }

    [SkippableFact]
    public void LateSlotsAreBlankAndCountedAndLaterOnesKeepTheirPlaces()
    {
        using var bench = new LockstepBench();
        HilReport report = Run(bench, onSlot: AtFault(() => bench.PassSlots(18)));

        Assert.InRange(report.Spi.Late, 3, 5);
        Assert.Equal((report.Spi.Late, report.Spi.Damaged), bench.PortsCounts);
        AssertOnlySlotsFail(report, "late, as the host");
    }

    [SkippableTheory]
    [InlineData("a flipped bit")]
    [InlineData("a lost byte")]
    [InlineData("a lost packet")]
    [InlineData("a false end")]
    public void ADamagedSlotIsBlankAndCountedAndHarmsNoOther(string fault)
    {
        using var bench = new LockstepBench();
        bench.PortCable.Outward = packet =>
            packet[1] != SlotOfFault
                ? packet
                : fault switch
                {
                    "a flipped bit" => [packet[0], (byte)(packet[1] ^ 1), .. packet[2..]],
                    "a lost byte" => [.. packet[..20], .. packet[21..]],
                    "a false end" => [.. packet[..20], Packets.FrameEnd, .. packet[21..]],
                    _ => [],
                };
        HilReport report = Run(bench);

        Assert.Equal((0, 1), (report.Spi.Late, report.Spi.Damaged));
        Assert.Equal((0, 1), bench.PortsCounts);
        AssertOnlySlotsFail(report, "1 damaged on the way");
    }

    [SkippableFact]
    public void LostReportsOfThePortCostNothing()
    {
        using var bench = new LockstepBench();
        int reports = 0;
        bench.PortCable.Inward = bytes => ++reports % 3 == 0 ? bytes[1..] : bytes;
        HilReport report = Run(bench);
        Assert.True(report.Passed, Summary(report));
    }

    [SkippableFact]
    public void FramesThatTheLinkLosesAreBlamedOnTheLink()
    {
        using var bench = new LockstepBench();
        void LoseTenSlots(int slot)
        {
            int reads = 0;
            if (slot == Slots - 20)
                bench.BoardCable.Inward = bytes => ++reads <= 10 ? [] : bytes;
        }

        HilReport report = Run(bench, onSlot: LoseTenSlots);
        Assert.Null(report.Failure);
        Assert.Contains("FAIL The link lost nothing", Summary(report));
        Assert.Contains("PASS Every slot crossed the SPI bus", Summary(report));
    }

    [SkippableFact]
    public void ABoardThatFallsBehindIsToldSo()
    {
        using var bench = new LockstepBench();
        int stalledSlots = 0;
        bench.OnSlot = () => bench.BoardIsStalled = bench.BoardIsStalled && ++stalledSlots < 20;
        HilReport report = Run(bench, onSlot: AtFault(() => bench.BoardIsStalled = true));

        Assert.Null(report.Failure);
        Assert.InRange(report.Spi.Missed, 3, 5);
        Assert.Contains("missed by the board, so lower --effort", Summary(report));
        Assert.False(report.Passed);
    }

    [SkippableFact]
    public void WithTheConcentratorsCablePulledTheBoardIsRestoredAndThePortLetsGoByItself()
    {
        using var bench = new LockstepBench();
        HilReport report = Run(bench, onSlot: AtFault(() => bench.PortCable.IsPulled = true));

        Assert.Equal("The cable was pulled.", report.Failure);
        Assert.Equal(4, Summary(report).Split("FAIL").Length - 1);
        bench.PassSlots(60);
        Assert.True(bench.ReplayIsActive);
        bench.PassSlots(3);
        AssertRestored(bench);
    }

    [SkippableFact]
    public void WithTheBoardsCablePulledTheRadioGetsItsChannelBackAndTheNextRunPasses()
    {
        using var bench = new LockstepBench();
        HilReport report = Run(bench, onSlot: AtFault(() => bench.BoardCable.IsPulled = true));

        Assert.Equal("The cable was pulled.", report.Failure);
        bench.PassSlots(2);
        Assert.False(bench.ReplayIsActive);
        bench.BoardCable.IsPulled = false;
        Assert.True(Run(bench).Passed);
    }

    [SkippableFact]
    public void ARunPassesWhileThePortStillPlaysForAHostThatWasKilled()
    {
        using var bench = new LockstepBench();
        Run(bench, onSlot: AtFault(() => bench.BoardCable.IsPulled = bench.PortCable.IsPulled = true));
        bench.BoardCable.IsPulled = bench.PortCable.IsPulled = false;
        bench.PassSlots(3);
        Assert.True(bench.ReplayIsActive);

        HilReport report = Run(bench);
        Assert.True(report.Passed, Summary(report));
    }

    [SkippableFact]
    public void AnInterruptedRunRestoresBoth()
    {
        using var bench = new LockstepBench();
        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() => Run(bench, onSlot: AtFault(stop.Cancel), stop: stop.Token));
        AssertRestored(bench);
    }

    [SkippableFact]
    public void AResetOfTheConcentratorEndsTheRun()
    {
        using var bench = new LockstepBench();
        HilReport report = Run(bench, onSlot: AtFault(bench.Gateware.Reset));
        Assert.Matches("concentrator.* was reset", report.Failure);
        AssertRestored(bench);
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void AResetOfTheBoardEndsTheRun(bool losesBootPacket)
    {
        using var bench = new LockstepBench();
        HilReport report = Run(bench, onSlot: AtFault(() => bench.ResetBoard(losesBootPacket)));
        Assert.StartsWith("The board was reset during the run", report.Failure);
        AssertRestored(bench);
    }

    [SkippableFact]
    public void AHostThatStallsForTooLongFindsTheRadioBack()
    {
        using var bench = new LockstepBench();
        HilReport report = Run(bench, onSlot: AtFault(() => bench.PassSlots(70)));
        Assert.Contains("did not hear from the host", report.Failure);
        AssertRestored(bench);
    }

    [SkippableFact]
    public void ABusThatIsNotWiredIsNamed()
    {
        using var bench = new LockstepBench(_ => new OpenBus());
        Assert.Contains("Check the four SPI wires", Run(bench).Failure);
        AssertRestored(bench);
    }

    [SkippableTheory]
    [InlineData(true, "goes to another concentrator")]
    [InlineData(false, "hears none of the slots")]
    public void ABusThatGoesToAnotherConcentratorIsNamed(bool givesSlots, string cause)
    {
        var other = new EmulatedConcentrator(channels: 1);
        using var bench = new LockstepBench(_ => other);
        bench.OnSlot = givesSlots ? () => other.EndSlot() : null;
        Assert.Contains(cause, Run(bench).Failure);
    }

    private static HilReport Run(
        LockstepBench bench,
        Pass pass = null,
        Action<int> onSlot = null,
        Action<Frame> onFrame = null,
        CancellationToken stop = default
    )
    {
        pass ??= Traffic;
        return new HilRun(new BoardClient(bench.BoardCable, stop), pass.Settings, pass.Matrix)
        {
            ReplayPort = new ReplayPortClient(bench.PortCable),
            OnSlot = onSlot,
            OnFrame = onFrame,
        }.Run();
    }

    private static Action<int> AtFault(Action fault) =>
        slot =>
        {
            if (slot == SlotOfFault)
                fault();
        };

    private static string Summary(HilReport report)
    {
        using var text = new StringWriter();
        report.WriteSummary(text);
        return text.ToString();
    }

    /// <summary>Every record was what the port said it played: each row in its place, and the lost blank.</summary>
    private static void AssertOnlySlotsFail(HilReport report, string cause)
    {
        Assert.Equal((Slots, 0), (report.Spi.Echoed, report.Spi.Changed));
        Assert.False(report.Passed);
        Assert.Contains(cause, report.Spi.Problem);
        Assert.Contains("FAIL Every slot crossed the SPI bus", Summary(report));
        Assert.Empty(report.Missing.Concat(report.Extra));
        Assert.InRange(report.ExpectedFrames, 0, Replay.Decode(Traffic.Settings, Traffic.Matrix).Count - 1);
    }

    private static void AssertRestored(LockstepBench bench)
    {
        bench.PassSlots(2);
        Assert.False(bench.ReplayIsActive);
        SettingsReport board = new BoardClient(bench.BoardCable, default).ReadSettings();
        Assert.Equal((FlagSource.Concentrator, false, null), (board.Source, board.IsRecording, board.PinnedEffort));
    }

    private sealed class OpenBus : ISpiBus
    {
        public void Transfer(ushort[] send, ushort[] receive) => Array.Fill(receive, ushort.MaxValue);
    }
}
