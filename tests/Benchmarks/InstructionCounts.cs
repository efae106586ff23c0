using OnboardDecoder.Firmware;
using OnboardDecoder.Profiling;
using OnboardDecoder.Reference;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Benchmarks;

/// <summary>Prints the counted tables of docs/performance.md.</summary>
public static class InstructionCounts
{
    private static IEnumerable<DataRate> RealRates => Enum.GetValues<DataRate>().Where(rate => rate.IsReal());

    public static Cost Measure(Pass pass) => CostMeter.Measure(pass.Settings, [pass.Matrix.Reader()]);

    /// <summary>Instructions for each start slot of the headline pass, in the search alone.</summary>
    public static double OfPlainSearch(bool earlyExit) =>
        (double)new CountingContext(typeof(Algorithm1).Assembly).Call(CountPlainSearch, [earlyExit])!;

    public static void Print(TextWriter output)
    {
        PrintHeadline(output);
        PrintSlotted(output, "greedy", (rate, occupancy) => StandardPasses.Slotted(rate, occupancy));
        PrintSlotted(output, "prune", (rate, occupancy) => StandardPasses.Slotted(rate, occupancy).Pruned());
        PrintAir(output);
        PrintOrbit(output);
        PrintByLoad(output);

        Pass busy = StandardPasses.Orbit(2, bothRates: true);
        PrintByEffort(output, busy);
        PrintByClass(output, busy);
    }

    private static void PrintHeadline(TextWriter output)
    {
        output.WriteLine(
            $"Algorithm 1 as printed: {OfPlainSearch(false):N0}; with an early exit: {OfPlainSearch(true):N0}"
        );
        foreach (int depth in new[] { 1, 2, 4, 8 })
        {
            Pass pass = StandardPasses.Headline();
            pass.Settings.Depth = depth;
            output.WriteLine($"Firmware at depth {depth}: {Describe(Measure(pass))}");
        }
    }

    private static void PrintAir(TextWriter output)
    {
        int[] framesIn300Slots = [75, 150, 300];
        output.WriteLine("\nreal air\n| Data rate | 0.25 frames a slot | 0.5 | 1 | RAM, bytes |");
        foreach (DataRate rate in RealRates)
            PrintRow(output, rate.ToString(), framesIn300Slots.Select(frames => StandardPasses.Air(rate, frames)));
        foreach (int fewest in (int[])[6, 3])
        {
            IEnumerable<Pass> passes = framesIn300Slots.Select(frames => WithLengthsFrom(fewest, frames));
            PrintRow(output, $"DR8, {fewest} to {DataRates.LongestFrame} fragments", passes);
        }
    }

    private static Pass WithLengthsFrom(int fewestFragments, int frames)
    {
        Pass pass = StandardPasses.Air(DataRate.DR8, frames);
        pass.Settings.FewestFragments = fewestFragments;
        pass.Settings.MostFragments = DataRates.LongestFrame;
        return pass;
    }

    private static void PrintOrbit(TextWriter output)
    {
        double[] loads = [0.5, 1, 2, 3, 4];
        output.WriteLine($"\norbit\n| Frames a slot | {string.Join(" | ", loads)} | RAM, bytes |");
        PrintRow(output, "DR8", loads.Select(load => StandardPasses.Orbit(load)));
        PrintRow(output, "DR8 and DR9", loads.Select(load => StandardPasses.Orbit(load, bothRates: true)));
    }

    private static void PrintByLoad(TextWriter output)
    {
        const double NoiseOfOurDetector = 0.016;
        output.WriteLine("\nboth rates\n| Frames a slot | False flags | IL | Xtensa instructions |");
        foreach (double falseRate in (double[])[0.001, NoiseOfOurDetector])
        {
            foreach (double load in (double[])[0, 0.02, 0.1, 2])
            {
                AirTraffic traffic = StandardPasses.SensorsInOrbit(load, bothRates: true, slots: 2000);
                Cost cost = Measure(new ModelDetector { FalseRate = falseRate }.Observe(traffic, new Random(1)));
                output.WriteLine($"| {load} | {falseRate:P1} | {Describe(cost)} | {cost.XtensaPerSlotMean:N0} |");
            }
        }
    }

    private static void PrintByEffort(TextWriter output, Pass busy)
    {
        output.WriteLine("\nBoth rates at 2 frames a slot, by effort:");
        for (int effort = Effort.Full; effort >= Effort.None; effort--)
        {
            Cost cost = CostMeter.MeasureOn(new BoardModel { Effort = effort }, busy.Settings, [busy.Matrix.Reader()]);
            output.WriteLine($"{effort}: {Describe(cost)}");
        }
    }

    private static void PrintByClass(TextWriter output, Pass busy)
    {
        Dictionary<string, double> byClass = [];
        foreach ((string method, double instructions) in Measure(busy).XtensaPerSlotByMethod)
        {
            string className = method.Split('.')[0];
            byClass[className] = byClass.GetValueOrDefault(className) + instructions;
        }

        output.WriteLine("\nThe same at full effort, in Xtensa instructions by class:");
        foreach ((string name, double instructions) in byClass.OrderByDescending(part => part.Value))
            output.WriteLine($"{name}: {instructions:N0}");
    }

    private static void PrintRow(TextWriter output, string name, IEnumerable<Pass> passes)
    {
        Cost[] costs = [.. passes.Select(Measure)];
        output.WriteLine($"| {name} | {string.Join(" | ", costs.Select(Describe))} | {costs[0].RamBytes:N0} |");
    }

    private static void PrintSlotted(TextWriter output, string title, Func<DataRate, double, Pass> make)
    {
        output.WriteLine(
            $"\n{title}\n| Data rate | 10% busy | 30% busy | 60% busy | RAM, bytes |\n|---|---|---|---|---|"
        );
        foreach (DataRate rate in RealRates)
            PrintRow(output, rate.ToString(), new[] { 0.1, 0.3, 0.6 }.Select(occupancy => make(rate, occupancy)));
    }

    private static string Describe(Cost cost) => $"{cost.IlPerSlotMean:N0} / {cost.IlPerSlotMax:N0}";

    private static double CountPlainSearch(bool earlyExit)
    {
        var search = new PlainSearch(StandardPasses.Headline());
        Probe.IsCounting = true;
        search.Run(earlyExit);
        return (double)Probe.Instructions / search.Starts;
    }
}
