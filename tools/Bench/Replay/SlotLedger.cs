using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>
/// Gathers three accounts of each slot that crosses the SPI bus: the row that the host sent, what the replay port did
/// with it, and what the board heard and found. Once the board has moved on, the slot is settled: the desktop's twin
/// gets what the port played, and the frames are compared. Slots are numbered as the matrix's rows are.
/// </summary>
internal sealed class SlotLedger(DesktopTwin twin, SlotComparison comparison, SpiTally tally, int columns)
{
    private readonly Dictionary<long, Entry> _open = [];
    private uint? _boardsFirstSlot;
    private long _boardsSlot;

    /// <summary>The number of slots that have been settled.</summary>
    public long Settled { get; private set; }

    /// <summary>Whether the board has told of any slot.</summary>
    public bool HasHeardBoard => _boardsFirstSlot != null;

    /// <summary>Why the board's slots can no longer be matched with the rows, if that is so.</summary>
    public string? Failure { get; private set; }

    /// <summary>How many of the last slots were late, with none on time between them.</summary>
    public long LateInARow { get; private set; }

    /// <param name="row">Null for one of the blank slots that follow the matrix.</param>
    public void NoteSent(long slot, ushort[]? row)
    {
        Entry entry = EntryOf(slot);
        entry.Row = row;
        entry.FollowsMatrix = row == null;
    }

    public void NoteEnded(long slot, RowFate fate, TimeSpan now)
    {
        EntryOf(slot).Fate = fate;
        EntryOf(slot).EndedAt = now;
        LateInARow = fate == RowFate.Late ? LateInARow + 1 : 0;
    }

    /// <summary>The board starts afresh while the port holds, so its first record is the first row.</summary>
    public void NoteHeard(HeardFlags flags, TimeSpan now)
    {
        bool isRestart = (flags.Status & SlotRecord.Restart) != 0;
        if (!HasHeardBoard && !isRestart)
            Failure ??= "The link lost the packet that tells which of the board's slots is the first row. Try again.";
        if (HasHeardBoard && isRestart)
            Failure ??= "The channel started again during the run. The concentrator was reset, or a wire is loose.";

        _boardsFirstSlot ??= flags.Slot;
        Entry entry = EntryOfBoards(flags.Slot);
        entry.Echo = flags;
        entry.HeardAt = now;
    }

    public void NoteFound(Detections packet, TimeSpan now)
    {
        if (_boardsFirstSlot is not uint first)
            return;

        IEnumerable<Frame> frames = packet.Frames.Select(frame => frame with { Slot = (uint)frame.Slot - first });
        EntryOfBoards(packet.Slot).Frames.AddRange(frames.Select(frame => (frame, now)));
    }

    /// <summary>Settles the next slot if it is before <paramref name="end"/>, and the board has finished it.</summary>
    public bool TrySettle(long end)
    {
        if (Settled >= Math.Min(end, _boardsSlot))
            return false;

        long slot = Settled;
        Entry entry = EntryOf(slot);
        _open.Remove(slot);
        Settled++;

        RowFate fate = FateOf(entry);
        ushort[]? played = fate == RowFate.Played ? entry.Row : null;
        if (!entry.FollowsMatrix)
            Count(fate, played, entry.Echo);
        if (entry is { EndedAt: TimeSpan ended, HeardAt: TimeSpan heard })
            comparison.Turnaround.Add(Math.Max(0, (heard - ended).TotalMilliseconds));

        comparison.NoteSlot(slot, played, entry.EndedAt);
        Telecommand same = Telecommand.Inject((uint)slot, played ?? Rows.New(columns), blank: played == null);
        comparison.Compare(twin.Execute(same), entry.Frames, slot);
        return true;
    }

    /// <summary>For a run that is cut short: the frames of slots that will never be settled are still shown.</summary>
    public void PassOnWaitingFrames()
    {
        foreach (long slot in _open.Keys.Order())
            _open[slot].Frames.ForEach(report => comparison.OnFrame?.Invoke(report.Frame));
        _open.Clear();
    }

    /// <summary>If the port's report was lost, the board's record still shows whether the row was played.</summary>
    private static RowFate FateOf(Entry entry)
    {
        if (entry.Fate is RowFate reported)
            return reported;
        if (entry.Row == null)
            return RowFate.Late;
        return entry.Echo != null && IsBlank(entry.Echo) ? RowFate.Damaged : RowFate.Played;
    }

    private static bool IsBlank(HeardFlags flags) => (flags.Status & SlotRecord.Blank) != 0;

    private void Count(RowFate fate, ushort[]? played, HeardFlags? echo)
    {
        if (fate == RowFate.Late)
            tally.Late++;
        if (fate == RowFate.Damaged)
            tally.Damaged++;
        if (echo == null)
            return;

        tally.Echoed++;
        bool isSame = played == null ? IsBlank(echo) : !IsBlank(echo) && echo.Row.SequenceEqual(played);
        if (!isSame)
            tally.Changed++;
    }

    private Entry EntryOfBoards(uint boardsCounter)
    {
        long slot = boardsCounter - _boardsFirstSlot!.Value;
        _boardsSlot = Math.Max(_boardsSlot, slot);

        // A board that has missed slots tells of the one after them before it works through the gap.
        return EntryOf(Math.Max(slot, Settled));
    }

    /// <summary>What is said of a settled slot goes into an entry that is not kept.</summary>
    private Entry EntryOf(long slot)
    {
        if (_open.TryGetValue(slot, out Entry? entry))
            return entry;

        entry = new Entry();
        if (slot >= Settled)
            _open[slot] = entry;
        return entry;
    }

    private sealed class Entry
    {
        public ushort[]? Row { get; set; }

        public bool FollowsMatrix { get; set; }

        public RowFate? Fate { get; set; }

        public TimeSpan? EndedAt { get; set; }

        public HeardFlags? Echo { get; set; }

        public TimeSpan? HeardAt { get; set; }

        public List<(Frame Frame, TimeSpan Arrival)> Frames { get; } = [];
    }
}
