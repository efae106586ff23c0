using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Pipelines;

/// <summary>Runs the device tests and some passes on the real nanoCLR, and prints a verdict on each.</summary>
internal sealed class NanoClrPipeline(RunContext run, NanoClrRunner runner)
{
    private const int RequiredSpeedUp = 150;

    private bool _allHold = true;

    /// <summary>Returns whether everything held.</summary>
    public bool RunOn(string name, Pass pass)
    {
        RunTests();
        Replay(name, pass);
        return _allHold;
    }

    /// <summary>Returns whether everything held.</summary>
    public bool RunOnBuiltInPasses()
    {
        RunTests();
        DeviceReplayResult headline = Replay("DR8, 30 fragments, 60% busy", StandardPasses.Headline());
        Judge(
            headline.SpeedUp >= RequiredSpeedUp,
            $"that is at least {RequiredSpeedUp} times faster than Algorithm 1 as printed"
        );

        Replay("DR10, 30 fragments, 60% busy", StandardPasses.Slotted(DataRate.DR10, occupancy: 0.6));
        Replay("DR5, 30 fragments, 30% busy", StandardPasses.Slotted(DataRate.DR5, occupancy: 0.3, slots: 120));
        Replay("The paper's 1,000 frames of 90 fragments", StandardPasses.Paper(1000, 90));
        Replay("DR8, 30 fragments, 60% busy, pruned", StandardPasses.Headline().Pruned());
        Replay("The paper's 1,800 frames of 30 fragments, pruned", StandardPasses.Paper(1800, 30).Pruned());
        Replay("Real air, DR8, light", StandardPasses.Air(DataRate.DR8, frames: 150));
        Replay("Real air, DR8, busy", StandardPasses.Air(DataRate.DR8, frames: 500));
        Replay("Real air, DR8, Doppler", StandardPasses.Air(DataRate.DR8, 250, maxDrift: 300, maxOffsetHertz: 20_000));
        Replay("Real air, DR6", StandardPasses.Air(DataRate.DR6, frames: 1000));
        Replay("Real air, DR8, frames of 2 to 36 fragments", StandardPasses.AnyLength());
        Replay("Orbit, DR8 and DR9, 0.1 frames a slot", StandardPasses.Orbit(0.1, bothRates: true));
        Replay("Orbit, DR8, 2 frames a slot", StandardPasses.Orbit(2));
        Replay("Orbit, DR8 and DR9, 2 frames a slot", StandardPasses.Orbit(2, bothRates: true));
        Replay("Orbit, DR8 and DR9, 4 frames a slot", StandardPasses.Orbit(4, bothRates: true));
        ReplaySlowBoard();
        return _allHold;
    }

    private static string Comparison(DeviceReplayResult result) =>
        result.Difference ?? $"the desktop's {result.Bytes:N0} bytes";

    private void RunTests()
    {
        DeviceTestResult tests = runner.RunTests();
        string framework = runner.HasRealTestFramework
            ? "nanoFramework.TestFramework"
            : "a stand-in for nanoFramework.TestFramework, which NuGet did not supply";
        string failures = string.Concat(tests.Failures.Select(failure => $"\n     {failure}"));
        Judge(tests.AllPassed, $"{tests.Passed} of {tests.Declared} device tests, on {framework}{failures}");
    }

    private DeviceReplayResult Replay(string name, Pass pass)
    {
        DeviceReplayResult result = runner.Replay(pass.Settings, pass.Matrix);
        string text = $"{name}: {Comparison(result)}; {result.Firmware:N1} us a slot";
        if (result.AsPrinted != null)
        {
            text += $"; Algorithm 1 as printed {result.AsPrinted:N0} us ({result.SpeedUp:N0} times)";
            text += $", with an early exit {result.WithEarlyExit:N0} us";
        }

        Judge(result.Difference == null, text);
        return result;
    }

    /// <summary>The tape's clock is that of a board which falls behind, so nanoCLR must shed the same work.</summary>
    private void ReplaySlowBoard()
    {
        Pass pass = StandardPasses.Orbit(2, bothRates: true, slots: 200);
        DeviceReplayResult result = runner.ReplayFallingBehind(pass.Settings, pass.Matrix);
        Judge(result.Difference == null, $"Orbit, on a clock that makes it shed work: {Comparison(result)}");
    }

    private void Judge(bool holds, string text)
    {
        _allHold &= holds;
        run.Report.WriteLine($"{(holds ? "PASS" : "FAIL")} {text}");
        run.Report.Flush();
    }
}
