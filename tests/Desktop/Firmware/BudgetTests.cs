using Mono.Cecil;
using OnboardDecoder.Benchmarks;
using OnboardDecoder.Profiling;

namespace OnboardDecoder.Tests;

public class BudgetTests
{
    [Fact]
    public void NothingReachableFromTheSlotLoopAllocatesOnNanoClrOrRecurses()
    {
        SlotLoopCode code = Read("netnano1.0");
        Assert.Empty(code.Problems);
        Assert.Superset(
            new HashSet<string>
            {
                "ExactScan",
                "ConcentratorDriver",
                "GreedyStage",
                "CoverCounts",
                "DriftMeter",
                "Gate",
                "Pacer",
                "PacketFramer",
                "HopGenerator",
                "SelfBenchmark",
                "UartLink",
                "Chip",
            },
            code.Reachable.Select(method => method.DeclaringType.Name).ToHashSet()
        );
    }

    [Theory]
    [InlineData(nameof(Offender.MakesAnArray), "allocates")]
    [InlineData(nameof(Offender.Boxes), "allocates")]
    [InlineData(nameof(Offender.AllocatesBehindAnInterface), "allocates")]
    [InlineData(nameof(Offender.LoadsAStruct), "copies a struct")]
    [InlineData(nameof(Offender.Formats), "may allocate")]
    [InlineData(nameof(Offender.Recurses), "recurses")]
    [InlineData(nameof(Offender.Masks), "sign-extends")]
    public void TheIlCheckFindsEachKindOfOffence(string method, string problem)
    {
        using var module = ModuleDefinition.ReadModule(typeof(Offender).Assembly.Location);
        Assert.Contains(new SlotLoopCode([module], nameof(Offender), method).Problems, found =>
            found.Contains(problem)
        );
    }

    [Fact]
    public void TheCountedBuildHasTheSameIlAsTheDeviceBuild()
    {
        static string Describe(MethodDefinition method) =>
            method.FullName
            + ": "
            + string.Join(' ', method.Body.Instructions.Select(instruction => instruction.OpCode));
        static IEnumerable<string> Listing(string target) => Read(target).Reachable.Select(Describe).Order();
        Assert.Equal(Listing("netnano1.0"), Listing("net10.0"));
    }

    [Fact]
    public void TheHeadlineCaseStaysWithinItsInstructionAndMemoryBudget()
    {
        Cost cost = InstructionCounts.Measure(StandardPasses.Headline());
        Assert.InRange(cost.IlPerSlotMean, 1_000, 9_400);
        Assert.InRange(cost.IlPerSlotMax, cost.IlPerSlotMean, 16_000);
        Assert.InRange(cost.RamBytes, 384 * 30, 48_000);
        Assert.Equal(0, cost.AllocatedBytes);
        Assert.Empty(cost.Losses);
        Assert.Equal(cost.IlPerSlotMean, cost.IlPerSlotByMethod.Values.Sum(), tolerance: 3);
    }

    [Fact]
    public void PruningStaysWithinItsBudget()
    {
        Cost cost = InstructionCounts.Measure(StandardPasses.Headline().Pruned());
        Assert.InRange(cost.IlPerSlotMean, 10_000, 29_000);
        Assert.InRange(cost.RamBytes, 48_000, 80_000);
        Assert.Equal(0, cost.AllocatedBytes);
        Assert.Empty(cost.Losses);
    }

    [Fact]
    public void TheCounterGivesTheCountWorkedOutFromTheIl()
    {
        // An empty table leaves Algorithm 1 with its two initialisations, a jump, the failed loop test and the return.
        var context = new CountingContext(typeof(Reference.Algorithm1).Assembly);
        Assert.Equal(2 + 2 + 1 + 5 + 2L, context.Call(CountEmptySearch, []));
    }

    [Fact]
    public void MachineInstructionsAreTheSumOfEachOpcodesCost()
    {
        // The terms are those of the test above.
        var context = new CountingContext(typeof(Reference.Algorithm1).Assembly);
        const long Expected = 2 * (32 + 54) + 40 + (56 + 58 + 60 + 91 + 95) + (56 + 137);
        Assert.Equal(Expected, context.Call(WeighEmptySearch, []));
    }

    [Fact]
    public void TheDesktopsOwnCollectorSeesNoAllocationInASlot()
    {
        static long Allocated(int slots)
        {
            Pass pass = StandardPasses.Slotted(DataRate.DR8, 0.3, slots);
            long inLoop = 0,
                before = 0;
            ReplayPhase current = ReplayPhase.Outside;
            new Replay(pass.Settings)
            {
                OnPhase = next =>
                {
                    inLoop += current == ReplayPhase.Slot ? GC.GetAllocatedBytesForCurrentThread() - before : 0;
                    (current, before) = (next, GC.GetAllocatedBytesForCurrentThread());
                },
            }.Run([pass.Matrix.Reader()], _ => { });
            return inLoop;
        }

        Allocated(200);
        Assert.Equal(0, Allocated(2000));
    }

    private static long CountEmptySearch()
    {
        Probe.IsCounting = true;
        Reference.Algorithm1.AsPrinted([], 0, [], 1, []);
        return Probe.Instructions;
    }

    private static long WeighEmptySearch()
    {
        CountEmptySearch();
        return Probe.XtensaByMethod.Sum();
    }

    private static SlotLoopCode Read(string target)
    {
        string folder = Checkout.File($"firmware/App/bin/{Checkout.BuildConfiguration}/{target}");
        var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(folder);
        ModuleDefinition[] modules =
        [
            .. Directory
                .GetFiles(folder, "OnboardDecoder.*.dll")
                .Where(path => !path.Contains("DeviceStandIns"))
                .Select(path =>
                    ModuleDefinition.ReadModule(path, new ReaderParameters { AssemblyResolver = resolver })
                ),
        ];
        return new SlotLoopCode(modules, nameof(SlotLoop), nameof(SlotLoop.StepOrIdle));
    }

    private sealed class Offender
    {
        public TimeSpan Span { get; set; }

        public static int[] MakesAnArray() => new int[3];

        public static object[] Boxes(object[] into, int value)
        {
            into[0] = value;
            return into;
        }

        public static int AllocatesBehindAnInterface(IOffence offence) => offence.Commit();

        public static string Formats(int value) => Convert.ToString(value, 16);

        public static int Recurses(int value) => value == 0 ? 0 : 1 + Recurses(value - 1);

        public static ulong Masks(ulong value) => value & 0xFFFFFFFF;

        public void LoadsAStruct(Offender other) => Span = other.Span;
    }

    private interface IOffence
    {
        int Commit();
    }

    private sealed class Offence : IOffence
    {
        public int Commit() => Offender.MakesAnArray().Length;
    }
}
