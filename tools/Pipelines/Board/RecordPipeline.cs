using OnboardDecoder.Bench;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>From what a board's concentrator hears to a matrix that decode and hil can replay.</summary>
internal static class RecordPipeline
{
    public static void Run(RunContext run, ILine line, int channel, string? outputPath, TimeSpan? duration)
    {
        using OutputFile output = run.OpenRows(outputPath);

        // After a stop, the board must still be told to end its recording, so the client itself is never stopped.
        var board = new BoardClient(line, CancellationToken.None);
        using var recorder = new FlagRecorder(board, channel, run.Stop) { OnWaiting = run.OnWaitingForInput };
        run.Messages.WriteLine($"The board is set to {recorder.Settings.Describe()}");
        if (duration != null)
            run.StopAfter(duration.Value);

        try
        {
            MatrixWriter.Write(recorder, output.Text);
        }
        finally
        {
            // What came before the cable was pulled cannot be recorded again. An earlier file is worth more than
            // nothing.
            if (recorder.Slots > 0)
                output.Commit();
        }

        uint notRecorded = recorder.Finish();
        run.Messages.WriteLine(
            $"{recorder.Slots:N0} slots of {recorder.Columns} columns, from the board's slot {recorder.FirstSlot ?? 0}. "
                + $"{recorder.EmptyRows:N0} rows are empty because no flags came, "
                + $"and the link had no room for {notRecorded:N0} slots."
        );
    }
}
