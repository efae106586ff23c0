using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>The reports whose frames lie in the window, and the cells in which their headers may be.</summary>
/// <param name="reports">In order of their slots in the recording.</param>
internal sealed class OpenReports(Dehopper dehopper, IReadOnlyList<Report> reports)
{
    // A report's drift may be unknown, which moves its first header by up to half a column more.
    private const double HeaderReachHertz = (Report.Reach + 0.5) * Units.ColumnHertz;

    private readonly List<Entry> _entries = [];
    private readonly HashSet<(long Slot, int Subband)> _headerCells = [];
    private int _opened;

    /// <summary>Those that no decoded header has taken over.</summary>
    public IEnumerable<Entry> WithoutHeader => _entries.Where(entry => !entry.IsAnnounced && !entry.IsDone);

    /// <summary>Opens the reports that the window has reached, and forgets those from before a slot.</summary>
    public void MoveTo(long firstSlot)
    {
        long lastSlot = dehopper.Window.EndSlot + FrameLimits.HeaderSlots + Report.Reach;
        for (; _opened < reports.Count && reports[_opened].Slot <= lastSlot; _opened++)
        {
            Report report = reports[_opened];
            if (report.Slot >= -Report.Reach && report.AsListed.Sequence < dehopper.Sequences)
                Open(report);
        }

        _entries.RemoveAll(entry => entry.Report.Slot < firstSlot - Report.Reach);
        _headerCells.RemoveWhere(cell => cell.Slot < dehopper.Window.FirstSlot);
    }

    public bool MayHoldHeader(long slot, int subband) => _headerCells.Contains((slot, subband));

    /// <summary>Gives a decoded header the nearest free report of its frame. Returns null if there is none.</summary>
    public Report? Claim(Announcement announcement)
    {
        double Distance(Entry entry)
        {
            Frame frame = entry.Report.InRecording;
            double slots = Math.Abs(frame.Slot - announcement.StartSlot);
            double columns = Math.Abs(frame.Offset - announcement.Place.Hertz / Units.ColumnHertz);
            return Math.Max(slots, columns);
        }

        Entry? nearest = WithoutHeader
            .Where(entry => entry.Report.AsListed.Sequence == announcement.Header.Sequence)
            .Where(entry => Distance(entry) <= Report.Reach)
            .MinBy(Distance);
        nearest?.IsAnnounced = true;
        return nearest?.Report;
    }

    private void Open(Report report)
    {
        _entries.Add(new Entry(report));
        SubbandPlan plan = dehopper.Window.Plan;
        Alignment place = HeaderlessReceiver.PlaceOf(report.InRecording);
        for (int hop = -FrameLimits.MostHeaders; hop < 0; hop++)
        {
            HopPlace header = dehopper.PlaceOf(place, hop);
            int lowest = plan.Nearest(header.Hertz - HeaderReachHertz);
            int highest = plan.Nearest(header.Hertz + HeaderReachHertz);
            for (long slot = header.MiddleSlot - Report.Reach; slot <= header.MiddleSlot + Report.Reach; slot++)
            {
                for (int subband = lowest; subband <= highest; subband++)
                    _headerCells.Add((slot, subband));
            }
        }
    }

    internal sealed class Entry(Report report)
    {
        public Report Report => report;

        /// <summary>The tries without a header, once there has been one.</summary>
        public Attempts? Attempts { get; set; }

        public bool IsAnnounced { get; set; }

        public bool IsDone { get; set; }
    }
}
