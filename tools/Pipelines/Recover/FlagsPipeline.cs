using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Pipelines;

/// <summary>From an IQ recording to a matrix of busy flags.</summary>
internal static class FlagsPipeline
{
    // The detector looks only at a slot and its neighbours.
    private const int RememberedSlots = 4;

    public static void Run(RunContext run, ChannelRecording recording, string? outputPath)
    {
        using OutputFile output = run.OpenRows(outputPath);
        IIqSource samples = recording.File.Until(run.Stop);
        var flags = new FlagDetector(new Baseband(samples, recording.Placement, RememberedSlots));
        using (ProgressLine progress = run.NewProgress())
        {
            IRowSource rows = flags.Observe(_ => progress.Show(flags.Slots, "slots", recording.File.Progress));
            MatrixWriter.Write(rows, output.Text);
        }

        recording.RequireASlot(flags, run.Stop);
        output.Commit();

        double busyPercent = 100.0 * flags.BusyCells / (flags.Slots * flags.Columns);
        run.Messages.WriteLine(
            $"{flags.Slots:N0} slots of {flags.Columns} columns, "
                + $"{recording.Placement.Guard} of them guard on each side; {busyPercent:F1}% busy."
        );
    }
}
