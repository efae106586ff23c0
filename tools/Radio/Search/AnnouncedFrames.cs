namespace OnboardDecoder.Signals;

/// <summary>The frames whose headers have been decoded: each waits for its last fragment, and is then tried.</summary>
/// <param name="reports">If given, only these frames' headers are looked for.</param>
internal sealed class AnnouncedFrames(
    Dehopper dehopper,
    EnergyMap energy,
    PayloadDecoder decoder,
    int maxDrift,
    OpenReports? reports
) : IFrameFinder
{
    private readonly HeaderSearch _search = new(dehopper, energy, maxDrift)
    {
        IsWanted = reports == null ? null : reports.MayHoldHeader,
    };
    private readonly AnnouncedReceiver _receiver = new(dehopper, decoder);
    private readonly List<Entry> _entries = [];

    /// <summary>The frames that have been announced, whether or not their payloads decoded.</summary>
    public int Count { get; private set; }

    /// <summary>The slots of those that have been tried in vain.</summary>
    public IEnumerable<(double Start, double End)> Failures =>
        from entry in _entries
        where !entry.IsDone && entry.Attempts.Count > 0
        select (entry.Announcement.StartSlot, entry.Announcement.EndSlot);

    /// <summary>Looks for new headers, and returns the payloads that decode. Earlier frames are forgotten.</summary>
    public List<RecoveredFrame> Receive(long firstSlot)
    {
        reports?.MoveTo(firstSlot);
        _entries.RemoveAll(entry => entry.Announcement.StartSlot < firstSlot);
        foreach (Announcement announcement in _search.Search(firstSlot - FrameLimits.HeaderSlots))
        {
            if (announcement.StartSlot >= firstSlot)
                Note(announcement);
        }

        List<Entry> due = _entries.FindAll(BeginTry);
        RecoveredFrame?[] frames = Cores.Map(due, Try);
        for (int index = 0; index < due.Count; index++)
            due[index].IsDone = frames[index] != null;
        return [.. frames.OfType<RecoveredFrame>()];
    }

    /// <summary>
    /// Says whether a frame that was found by its hops has a decoded header, which then needs no more tries.
    /// </summary>
    public bool Claim(RecoveredFrame frame)
    {
        Entry? entry = _entries.Find(entry => entry.Announcement.Describes(frame));
        entry?.IsDone = true;
        return entry != null;
    }

    /// <summary>Of several announcements of one frame, the clearest stands.</summary>
    private void Note(Announcement announcement)
    {
        Entry? known = _entries.Find(entry => entry.Announcement.IsOfSameFrame(announcement));
        if (known == null)
        {
            Report? report = reports?.Claim(announcement);
            if (reports != null && report == null)
                return;

            _entries.Add(new Entry(announcement, new Attempts(dehopper, energy)) { Report = report });
            Count++;
        }
        else if (announcement.Margin > known.Announcement.Margin)
        {
            known.Announcement = announcement;
        }
    }

    private RecoveredFrame? Try(Entry entry) =>
        _receiver.Receive(entry.Announcement, entry.Attempts.Count) is RecoveredFrame frame
            ? frame with
            {
                Report = entry.Report,
            }
            : null;

    private bool BeginTry(Entry entry)
    {
        Announcement frame = entry.Announcement;

        // The slot after the frame's end holds what the filters spread of its last bits.
        bool hasArrived = dehopper.Window.HasReached(frame.EndSlot + 1);
        return !entry.IsDone && hasArrived && entry.Attempts.Begin(frame.Place, frame.Header.Fragments);
    }

    private sealed class Entry(Announcement announcement, Attempts attempts)
    {
        public Announcement Announcement { get; set; } = announcement;

        public Attempts Attempts => attempts;

        public Report? Report { get; init; }

        public bool IsDone { get; set; }
    }
}
