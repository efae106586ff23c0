using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Harness;

internal sealed class NanoClrVerb : Verb
{
    private const int RequiredSpeedUp = 150;
    private const int MaxSlots = 20_000;

    private readonly Option<string?> _runtime;
    private readonly BuildOptions _build;
    private readonly DecoderOptions _decoder;

    public NanoClrVerb(Terminal terminal)
        : base(
            "nanoclr",
            "On the real nanoCLR: run the device tests, replay MATRIX or some built-in passes, require the desktop's bytes, and time them. Exits 1 if any of it fails.",
            terminal
        )
    {
        _runtime = Text("--nanoclr", "PATH", "nanoCLR, if it is not the nanoclr tool on the PATH.");
        _build = new BuildOptions(this);
        _decoder = new DecoderOptions(this, minMatrices: 0, maxMatrices: 1);
    }

    protected override int Run(ParseResult parsed)
    {
        ExternalProgram runtime = ExternalProgram.NanoClr(parsed.GetValue(_runtime)).Require();
        if (_decoder.Matrices(parsed).Length == 0 && _decoder.Settings.AreGiven(parsed))
            throw new InputException("The built-in passes have their own settings. Give a MATRIX for yours.");
        using DecodeJob? job = _decoder.Matrices(parsed).Length == 0 ? null : _decoder.Open(parsed);
        (string Name, Pass Pass)[] passes =
            job == null
                ? BuiltInPasses()
                : [(_decoder.Matrices(parsed)[0], new Pass(job.Settings, job.Load(0, MaxSlots), []))];
        using DeviceBuild build = _build.Open(parsed);
        Terminal.Messages.WriteLine("Compiling for nanoCLR...");
        var runner = new NanoClrRunner(build, runtime, _build.Packages(parsed), Terminal.Stop);

        DeviceTestResult tests = runner.RunTests();
        bool passed = Verdict(
            tests.AllPassed,
            $"{tests.Passed} of {tests.Declared} device tests, on "
                + (
                    runner.HasRealTestFramework
                        ? "nanoFramework.TestFramework"
                        : "a stand-in for nanoFramework.TestFramework, which NuGet did not supply"
                )
                + string.Concat(tests.Failures.Select(failure => $"\n     {failure}"))
        );
        foreach ((int index, (string name, Pass pass)) in passes.Index())
        {
            DeviceReplayResult result = runner.Replay(pass.Settings, pass.Matrix);
            passed &= Verdict(
                result.Difference == null,
                $"{name}: {result.Difference ?? $"the desktop's {result.Bytes:N0} bytes"}; {result.Firmware:N1} us a slot"
                    + (
                        result.AsPrinted == null
                            ? ""
                            : $"; Algorithm 1 as printed {result.AsPrinted:N0} us ({result.SpeedUp:N0} times), with an early exit {result.WithEarlyExit:N0} us"
                    )
            );
            if (job == null && index == 0)
            {
                passed &= Verdict(
                    result.SpeedUp >= RequiredSpeedUp,
                    $"that is at least {RequiredSpeedUp} times faster than Algorithm 1 as printed"
                );
            }
        }

        if (job == null)
            passed &= ReplaySlowBoard(runner);
        return passed ? Cli.Done : Cli.CheckFailed;
    }

    private static (string, Pass)[] BuiltInPasses() =>
        [
            ("DR8, 30 fragments, 60% busy", StandardPasses.Headline()),
            ("DR10, 30 fragments, 60% busy", StandardPasses.Slotted(DataRate.DR10, 0.6)),
            ("DR5, 30 fragments, 30% busy", StandardPasses.Slotted(DataRate.DR5, 0.3, 120)),
            ("The paper's 1,000 frames of 90 fragments", StandardPasses.Paper(1000, 90)),
            ("DR8, 30 fragments, 60% busy, pruned", StandardPasses.Headline().Pruned()),
            ("The paper's 1,800 frames of 30 fragments, pruned", StandardPasses.Paper(1800, 30).Pruned()),
            ("Real air, DR8, light", StandardPasses.Air(DataRate.DR8, 150)),
            ("Real air, DR8, busy", StandardPasses.Air(DataRate.DR8, 500)),
            ("Real air, DR8, Doppler", StandardPasses.Air(DataRate.DR8, 250, 300, 20_000)),
            ("Real air, DR6", StandardPasses.Air(DataRate.DR6, 1000)),
            ("Orbit, DR8, 2 frames a slot", StandardPasses.Orbit(2)),
            ("Orbit, DR8 and DR9, 2 frames a slot", StandardPasses.Orbit(2, bothRates: true)),
            ("Orbit, DR8 and DR9, 4 frames a slot", StandardPasses.Orbit(4, bothRates: true)),
        ];

    /// <summary>The tape's clock is that of a board which falls behind, so nanoCLR must shed the same work as the desktop did.</summary>
    private bool ReplaySlowBoard(NanoClrRunner runner)
    {
        Pass pass = StandardPasses.Orbit(2, bothRates: true, slots: 200);
        DeviceReplayResult result = runner.ReplayFallingBehind(pass.Settings, pass.Matrix);
        return Verdict(
            result.Difference == null,
            $"Orbit, on a clock that makes it shed work: {result.Difference ?? $"the desktop's {result.Bytes:N0} bytes"}"
        );
    }

    private bool Verdict(bool holds, string text)
    {
        Terminal.Output.WriteLine($"{(holds ? "PASS" : "FAIL")} {text}");
        Terminal.Output.Flush();
        return holds;
    }
}
