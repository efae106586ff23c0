namespace OnboardDecoder.Signals;

/// <summary>The frames whose headers have been decoded: each waits for its last fragment, and is then tried.</summary>
/// <param name="reports">If given, only these frames' headers are looked for.</param>
internal sealed class AnnouncedFrames(
    Dehopper dehopper,
    EnergyMap energy,
    PayloadDecoder decoder,
    HeaderScope scope,
    OpenReports? reports
) : IFrameFinder
{
    private readonly HeaderSearch _search = new(dehopper, energy, scope)
    {
        IsWanted = reports == null ? null : reports.MayHoldHeader,
    };
    private readonly AnnouncedReceiver _receiver = new(dehopper, decoder, scope);
    private readonly List<Entry> _entries = [];
    private readonly List<Announcement> _strays = [];

    /// <summary>The frames that have been announced, whether or not their payloads decoded.</summary>
    public int Count { get; private set; }

    /// <summary>What became of the headers that gave no payload. Each is counted once it has been given up.</summary>
    public LostFrames Lost { get; } = new(dehopper, energy);

    /// <summary>The slots of those that have been tried in vain.</summary>
    public IEnumerable<(double Start, double End)> Failures =>
        from entry in _entries
        where !entry.IsDone && entry.Attempts.Count > 0
        select (entry.Announcement.StartSlot, entry.Announcement.EndSlot);

    /// <summary>Looks for new headers, and returns the payloads that decode. Earlier frames are forgotten.</summary>
    public List<RecoveredFrame> Receive(long firstSlot)
    {
        reports?.MoveTo(firstSlot);
        GiveUpBefore(firstSlot);
        foreach (Announcement announcement in _search.Search(firstSlot - FrameLimits.HeaderSlots))
        {
            if (announcement.StartSlot >= firstSlot)
                Note(announcement);
        }

        _strays.AddRange(_search.TakeStrays());

        List<Entry> due = _entries.FindAll(BeginTry);
        RecoveredFrame?[] frames = Cores.Map(due, Try);
        for (int index = 0; index < due.Count; index++)
            due[index].IsDone = frames[index] != null;
        return [.. frames.OfType<RecoveredFrame>()];
    }

    /// <summary>
    /// Gives a frame that was found by its hops its decoded header, if it has one. That then needs no more tries.
    /// </summary>
    public RecoveredFrame Claim(RecoveredFrame frame)
    {
        if (_entries.Find(entry => entry.Announcement.Describes(frame)) is not Entry entry)
            return frame;

        entry.IsDone = true;
        return frame with { HasHeader = true, SyncWord = entry.Announcement.SyncWord };
    }

    /// <summary>Forgets the frames that begin before a slot, and counts those that gave no payload.</summary>
    public void GiveUpBefore(long slot)
    {
        bool IsOver(Announcement frame) => frame.StartSlot < slot;
        bool IsEchoOfDecoded(Announcement frame) =>
            _entries.Exists(entry => entry.IsDone && entry.Announcement.Echoes(frame));

        foreach (Entry entry in _entries.Where(entry => IsOver(entry.Announcement)))
        {
            if (entry.IsDone)
                Lost.NoteDecoded(entry.Announcement);
            else if (!IsEchoOfDecoded(entry.Announcement))
                Lost.NoteFailed(entry.Announcement);
        }

        foreach (Announcement stray in _strays.Where(stray => IsOver(stray) && !IsEchoOfDecoded(stray)))
            Lost.NoteStray(stray);

        _entries.RemoveAll(entry => IsOver(entry.Announcement));
        _strays.RemoveAll(IsOver);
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
