using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using OnboardDecoder.Benchmarks;

switch (args)
{
    case ["counts"]:
        InstructionCounts.Print(Console.Out);
        return 0;
    case ["time"]:
        BenchmarkRunner.Run(
            [typeof(DesktopTime), typeof(AirTime), typeof(RecoveryTime)],
            DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
        );
        return 0;
    default:
        Console.Error.WriteLine("Give one of: counts, time. See docs/performance.md.");
        return 2;
}
