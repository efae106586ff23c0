using System.Numerics;
using OnboardDecoder.Gateware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Pipelines;

/// <summary>From an IQ recording to a matrix of busy flags.</summary>
internal static class FlagsPipeline
{
    /// <summary>A slot's spectra reach only into its neighbours.</summary>
    public const int RememberedSlots = 4;

    public static void Run(RunContext run, ChannelRecording recording, string? outputPath)
    {
        using OutputFile output = run.OpenRows(outputPath);
        IIqSource samples = recording.File.Until(run.Stop);
        var flags = new FlagDetector(new Baseband(samples, recording.Placement, RememberedSlots));
        Write(run, recording, flags, output);
    }

    public static void RunOnGateware(RunContext run, ChannelRecording recording, string? outputPath)
    {
        GatewareFlags.RequireServed(recording.Placement);
        using OutputFile output = run.OpenRows(outputPath);
        using var concentrator = new RecordingConcentrator(
            () => run.Messages.WriteLine("Building the gateware's simulation with Verilator. This is done only once."),
            run.Stop
        );
        IIqSource samples = recording.File.Until(run.Stop);
        var flags = new GatewareFlags(concentrator, samples, recording.Placement, recording.File.Name);

        // Rows come slowly, so each one leaves at once.
        Write(run, recording, flags.Observe(_ => output.Flush()), output);
        if (flags.ClippedSamples > 0)
        {
            run.Messages.WriteLine(
                $"{flags.ClippedSamples:N0} samples were clipped to the gateware's 16 bits, which may have set false "
                    + "flags. The gain is chosen at the recording's start, and these were far stronger than that."
            );
        }
    }

    private static void Write(RunContext run, ChannelRecording recording, IRowSource flags, OutputFile output)
    {
        long slots = 0;
        long busyCells = 0;
        using (ProgressLine progress = run.NewProgress())
        {
            void Count(ReadOnlySpan<ushort> row)
            {
                slots++;
                foreach (ushort word in row)
                    busyCells += BitOperations.PopCount(word);
                progress.Show(slots, "slots", recording.File.Progress);
            }

            MatrixWriter.Write(flags.Observe(Count), output.Text);
        }

        recording.RequireASlot(slots, run.Stop);
        output.Commit();

        double busyPercent = 100.0 * busyCells / (slots * flags.Columns);
        run.Messages.WriteLine(
            $"{slots:N0} slots of {flags.Columns} columns, "
                + $"{recording.Placement.Guard} of them guard on each side; {busyPercent:F1}% busy."
        );
    }
}
