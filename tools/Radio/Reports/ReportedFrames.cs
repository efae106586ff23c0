using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>The tries at reported frames whose headers have not decoded. Each goes by its report alone.</summary>
internal sealed class ReportedFrames(
    Dehopper dehopper,
    EnergyMap energy,
    OpenReports reports,
    HeaderlessReceiver receiver
) : IFrameFinder
{
    private readonly SequenceNamer _namer = new(dehopper);

    public IEnumerable<(double Start, double End)> Failures =>
        from entry in reports.WithoutHeader
        where entry.Attempts != null
        let frame = entry.Report.InRecording
        select ((double)frame.Slot, (double)frame.Slot + frame.Fragments);

    public List<RecoveredFrame> Receive(long firstSlot)
    {
        OpenReports.Entry[] due = [.. reports.WithoutHeader.Where(BeginTry)];
        RecoveredFrame?[] frames = Cores.Map(due, entry => ReceiveAndName(entry.Report));
        for (int index = 0; index < due.Length; index++)
            due[index].IsDone = frames[index] != null;
        return [.. frames.OfType<RecoveredFrame>()];
    }

    private bool BeginTry(OpenReports.Entry entry)
    {
        Frame frame = entry.Report.InRecording;
        int mostFragments = Math.Min(frame.Fragments + HeaderlessReceiver.FragmentsLonger, FrameLimits.MostFragments);
        if (!dehopper.Window.HasReached(frame.Slot + Report.Reach + mostFragments + 1))
            return false;

        entry.Attempts ??= new Attempts(dehopper, energy);
        return entry.Attempts.Begin(HeaderlessReceiver.PlaceOf(frame), frame.Fragments);
    }

    private RecoveredFrame? ReceiveAndName(Report report) =>
        receiver.ReceiveReported(report.InRecording) is RecoveredFrame frame
            ? _namer.Name(frame with { Report = report })
            : null;
}
