using OnboardDecoder.Recordings;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Pipelines;

/// <summary>One run of nanoff, with what to tell the user if it fails.</summary>
internal sealed record NanoffStep(
    string[] Arguments,
    string Notice,
    string StateBefore,
    string StateIfCutShort,
    string Retry
)
{
    public string WayOn(bool leftChipAlone) => $"{(leftChipAlone ? StateBefore : StateIfCutShort)}\nNext, run: {Retry}";
}

/// <summary>Shows and runs the steps of flashing.</summary>
internal sealed class NanoffRunner(RunContext run, ExternalProgram nanoff)
{
    public void Show(string[] arguments)
    {
        run.Report.WriteLine(nanoff.Show(arguments));
        run.Report.Flush();
    }

    /// <summary>Returns whether the step succeeded, and leaves a failure to the caller.</summary>
    public bool Try(NanoffStep step) => Run(step).Status == 0;

    /// <summary>Returns what nanoff printed. If it failed, says how the chip was left and returns null.</summary>
    public List<string>? Take(NanoffStep step)
    {
        (int status, List<string> lines) = Run(step);
        if (status == 0)
            return lines;

        NanoffFailure failure = NanoffFailure.From(lines, nanoff);
        run.Messages.WriteLine($"obdec: nanoff failed with status {status}, so the image is not on the board.");
        run.Messages.WriteLine(failure.Advice);
        run.Messages.WriteLine(step.WayOn(failure.LeftChipAlone));
        return null;
    }

    private (int Status, List<string> Lines) Run(NanoffStep step)
    {
        Show(step.Arguments);
        try
        {
            run.Stop.ThrowIfCancellationRequested();
            nanoff.Require();
            run.Messages.WriteLine(step.Notice);
            return nanoff.Run(step.Arguments, run.Stop, run.Messages.WriteLine);
        }
        catch (InputException notStarted)
        {
            throw new InputException($"{notStarted.Message}\n{step.WayOn(leftChipAlone: true)}");
        }
        catch (OperationCanceledException)
        {
            run.Messages.WriteLine(step.WayOn(leftChipAlone: false));
            throw;
        }
    }
}
