using OnboardDecoder.Bench;
using OnboardDecoder.Ground;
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
        using var subscription = new FlagSubscription(board, channel) { OnWaiting = run.OnWaitingForInput };
        SettingsReport atStart = subscription.Settings;
        void Mark(RecordingBreak gap)
        {
            string remark = gap.Describe() + DescribeChanges(atStart, gap.Settings);
            output.Text.Write($"# {remark}\n");
            run.Messages.WriteLine($"Recording goes on. {remark}");
        }

        var recorder = new FlagRecorder(subscription, run.Stop)
        {
            OnBreak = Mark,
            OnNewCount = slot => output.Text.Write(SlotMarks.Line(slot)),
        };
        run.Messages.WriteLine($"The board is set to {atStart.Describe()}");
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

        uint notRecorded = subscription.Finish();
        string resets = subscription.Resets == 0 ? "" : $" Resets of the board: {subscription.Resets:N0}.";
        run.Messages.WriteLine(
            $"{recorder.Slots:N0} slots of {recorder.Columns} columns, from the board's slot {recorder.FirstSlot ?? 0}. "
                + $"{recorder.EmptyRows:N0} rows are empty because no flags came, "
                + $"and the link had no room for {notRecorded:N0} slots.{resets}"
        );
    }

    /// <summary>Tells of those settings that change what the rows mean.</summary>
    private static string DescribeChanges(SettingsReport atStart, SettingsReport now)
    {
        string changes = "";
        int columns = now.Settings.Columns;
        if (columns != atStart.Settings.Columns)
        {
            string fitting = columns > atStart.Settings.Columns ? "cut" : "padded";
            changes += $" The board now hears {columns} columns. They are {fitting} on both sides to fit.";
        }

        if (now.Tuning != null && now.Tuning != atStart.Tuning)
            changes += $" The radio's setting is now {now.Tuning.Describe()}.";
        return changes;
    }
}
