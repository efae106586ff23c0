using OnboardDecoder.Hal.Esp32;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Profiling;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Tests;

/// <summary>Boots the application in a heap that holds so many bytes, as counted for a board.</summary>
public sealed class ShortHeapTests
{
    private const int Channels = 2;

    private static readonly int[] Counted =
    [
        .. BootMemory.Count(new BootChoices(Preset.Orbit) { Channels = Channels }).Select(bytes => (int)bytes),
    ];

    [Fact]
    public void ThePlanGivesUpWhatCostsNoFramesFirstAndTheGuardBandLast()
    {
        BootPlan plan = new BootChoices(Preset.Orbit) { Channels = Channels }.Plan();
        int allCandidates = plan.Memory().Candidates;
        List<string> steps = [];
        while (plan.TryShrink())
        {
            MemoryPlan memory = plan.Memory();
            Assert.True(plan.Settings.IsValid() && memory.Holds(plan.Settings) && !memory.CanResend);
            steps.Add($"{memory.Channels} 1/{allCandidates / memory.Candidates} {plan.Settings.Guard}");
        }

        string[] untilTheGuardBand = ["2 1/1 44", "2 1/1 44", "1 1/1 44", "1 1/2 44", "1 1/4 44"];
        Assert.Equal([.. untilTheGuardBand, "1 1/4 36", "1 1/4 28", "1 1/4 20", "1 1/4 12", "1 1/4 4"], steps);
        Assert.Equal(Counted.OrderDescending(), Counted);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(0, false)]
    [InlineData(1, false)]
    [InlineData(3, true)]
    [InlineData(3, false)]
    [InlineData(10, true)]
    [InlineData(10, false)]
    public void ItRunsTheLargestPlanThatLeavesHeadroomAndSaysSo(int step, bool knowsCounts)
    {
        // This heap never collects the garbage of planning, which is more while other settings are planned for.
        int slack = step <= 1 ? 2000 : 400;
        int heapBytes = Counted[step] + BootPlan.HeadroomBytes + slack;
        int[] counts = knowsCounts ? Counted : [];
        int[] outcome = (int[])CountingContext.OfFirmware().Call(BootAndDecode, [heapBytes, counts]);

        (int left, int saidFree, int saidNeeded) = (outcome[0], outcome[1], outcome[2]);
        Assert.InRange(left, BootPlan.HeadroomBytes, BootPlan.HeadroomBytes + slack);
        Assert.Equal(step == 0 ? 0 : heapBytes, saidFree);
        Assert.Equal(step > 0, saidNeeded > saidFree);
    }

    [Fact]
    public void AHeapThatHoldsThePlanButNotItsHeadroomIsNotUsed()
    {
        int heapBytes = Counted[^1] + BootPlan.HeadroomBytes - 1;
        Exception error = Record.Exception(() =>
            CountingContext.OfFirmware().Call(BootAndDecode, [heapBytes, Array.Empty<int>()])
        );
        Assert.Contains("smallest memory plan", error.GetBaseException().Message);
    }

    /// <summary>Returns the heap that was left, and the free and needed bytes that the link told of.</summary>
    private static int[] BootAndDecode(int heapBytes, int[] countedBytes)
    {
        Board board = Board.ForEsp32();
        board.UseOrbitPreset();
        board.Channels = Channels;
        board.CountedBytes = countedBytes;
        var rig = new Rig(Channels);
        var heap = new CountedHeap(heapBytes);
        var ports = new BoardPorts(rig.Concentrator, rig.Link, rig.Clock, rig.Marker, watchdog: heap, heap);
        SlotLoop loop = App.Program.Start(board, ports);
        int left = heap.FreeBytes();

        List<Telemetry> packets = [];
        var parser = new TelemetryParser(packets.Add);
        loop.Step();
        rig.Link.Drain(parser.Feed);
        SettingsReport report = packets.OfType<SettingsReport>().Single();

        // The frames must be those of a desktop that is given the settings which the board announced.
        FlagMatrix matrix = StandardPasses
            .Orbit(0.3, bothRates: true, slots: 60)
            .Matrix.Recentre(report.Settings.Columns);
        for (int slot = 0; slot <= matrix.Slots + report.Settings.Delay; slot++)
        {
            rig.EndSlot(slot < matrix.Slots ? matrix.Row(slot).ToArray() : null, null);
            loop.Step();
            rig.Link.Drain(parser.Feed);
        }

        Frame[] frames = [.. packets.OfType<Detections>().SelectMany(batch => batch.Frames).Order()];
        Assert.NotEmpty(frames);
        Assert.Equal(Replay.Decode(report.Settings, matrix), frames);
        return [left, (int)(report.Shortfall?.FreeBytes ?? 0), (int)(report.Shortfall?.NeededBytes ?? 0)];
    }

    /// <summary>It is the watchdog too, since that is fed when a try at booting has become garbage.</summary>
    private sealed class CountedHeap(int bytes) : IHeapGauge, IPin
    {
        private long? _emptyAt;

        public void Toggle() => _emptyAt = Probe.AllocatedBytes;

        public int FreeBytes()
        {
            _emptyAt ??= Probe.AllocatedBytes;
            long free = bytes - (Probe.AllocatedBytes - _emptyAt.Value);
            return free >= 0 ? (int)free : throw new InsufficientMemoryException();
        }
    }
}
