namespace OnboardDecoder.Signals;

/// <summary>
/// Looks for headers in the window. A cell is searched when it arrives with energy in it, and again whenever
/// cancellation has taken a good part of that energy away.
/// </summary>
internal sealed class HeaderSearch(Dehopper dehopper, EnergyMap energy, HeaderScope scope)
{
    // A header reaches this many slots to each side of the slot that holds its middle.
    private const int ReachSlots = 2;

    // Noise alone passes this in about one cell in 40, and a header at -3 dB in most.
    private const float AboveNoise = 1.3f;

    // In a whole band, that would spend most of the search on noise. Noise passes this second test, which draws on four
    // cells, in few of the places that pass the first. A header at 0 dB has about 1.4 or more.
    private const float LastinglyAboveNoise = 1.2f;

    // What is left of a cancelled signal is not worth a search below this share of it.
    private const float LeftByCancelling = 0.003f;

    // A cell is searched again once the energy around it has fallen to this share.
    private const float ShareLeftToSearchAgain = 0.8f;

    // A core takes so many cells at a time, which share their buffers.
    private const int CellsPerJob = 16;

    private readonly SubbandWindow _window = dehopper.Window;
    private readonly ReplicaCombiner _combiner = new(dehopper, scope);

    // For each slot: the energy around each of its subbands at their last search, or 0 before the first.
    private readonly Dictionary<long, float[]> _energiesWhenSearched = [];

    // The replicas that have not decoded, by the cell in which they were found.
    private readonly Dictionary<Cell, Replica[]> _undecoded = [];

    /// <summary>Says by its slot and subband whether to search a cell. Without it, all are searched.</summary>
    public Func<long, int, bool>? IsWanted { get; init; }

    /// <summary>
    /// The headers that are new or clearer, from a slot on. One frame may be announced several times.
    /// </summary>
    public List<Announcement> Search(long firstSlot)
    {
        ForgetBefore(firstSlot);
        List<Cell> cells = CellsToSearch(firstSlot);
        Heard[][] heardByCell = [.. Cores.Map([.. cells.Chunk(CellsPerJob)], Listen).SelectMany(job => job)];

        List<Announcement> announcements = [];
        List<Replica> newlyUndecoded = [];
        foreach ((Cell cell, Heard[] heard) in cells.Zip(heardByCell))
        {
            announcements.AddRange(heard.Select(one => one.Announcement).OfType<Announcement>());
            Replica[] undecoded = [.. heard.Where(one => one.Announcement == null).Select(one => one.Replica)];
            newlyUndecoded.AddRange(undecoded);
            _undecoded.Remove(cell);
            if (undecoded.Length > 0)
                _undecoded[cell] = undecoded;
        }

        Replica[] all = [.. _undecoded.Values.SelectMany(replicas => replicas)];
        Announcement?[] combined = Cores.Map(newlyUndecoded, replica => _combiner.DecodeWith(replica, all));
        announcements.AddRange(combined.OfType<Announcement>());
        return announcements;
    }

    /// <summary>The headers from beyond the channel's guard that have been decoded since the last call.</summary>
    public IEnumerable<Announcement> TakeStrays()
    {
        while (_combiner.Strays.TryDequeue(out Announcement? stray))
            yield return stray;
    }

    private Heard[][] Listen(Cell[] cells)
    {
        Heard Demodulate(SyncSearch.Sighting syncWord)
        {
            Replica replica = Replica.Around(_window, syncWord, scope.MaxDrift);
            return new Heard(replica, _combiner.DecodeAlone(replica));
        }

        var search = new SyncSearch(_window, scope.SyncWords);
        return Array.ConvertAll(cells, cell => search.Find(cell.Subband, cell.Slot).Select(Demodulate).ToArray());
    }

    private List<Cell> CellsToSearch(long firstSlot)
    {
        List<Cell> cells = [];
        long endSlot = _window.HasEnded ? _window.EndSlot : _window.EndSlot - ReachSlots;
        for (long slot = Math.Max(firstSlot, _window.FirstSlot); slot < endSlot; slot++)
        {
            if (!_energiesWhenSearched.TryGetValue(slot, out float[]? whenSearched))
            {
                whenSearched = new float[_window.Plan.Count];
                _energiesWhenSearched[slot] = whenSearched;
            }

            AddCellsToSearch(slot, whenSearched, cells);
        }

        return cells;
    }

    private void AddCellsToSearch(long slot, float[] whenSearched, List<Cell> cells)
    {
        float[] before = energy.Left(slot - 1);
        float[] now = energy.Left(slot);
        float[] after = energy.Left(slot + 1);
        float[] arrived = energy.Arrived(slot);
        float[] floor = energy.Floor(slot);
        for (int subband = 0; subband < whenSearched.Length; subband++)
        {
            // A subband answers for the column at its centre, and for half of each one beside it.
            int centre = _window.Plan.FirstColumn(subband);
            bool hasSignal = false;
            float around = 0;
            for (int column = Math.Max(0, centre - 1); column <= Math.Min(centre + 1, now.Length - 1); column++)
            {
                hasSignal |= now[column] > AboveNoise * floor[column] + LeftByCancelling * arrived[column];
                around += before[column] + now[column] + after[column];
            }

            bool isNews = whenSearched[subband] == 0 || around < ShareLeftToSearchAgain * whenSearched[subband];
            if (!hasSignal || !isNews || IsWanted?.Invoke(slot, subband) == false)
                continue;
            if (scope.Layout == null && !LastsLikeAHeader(slot, centre - 1) && !LastsLikeAHeader(slot, centre))
                continue;

            whenSearched[subband] = around;
            cells.Add(new Cell(slot, subband));
        }
    }

    /// <summary>
    /// A header lies within two neighbouring columns. It fills the slot that holds its middle, and most of one of the
    /// slots beside that. The mean of those four cells varies half as much in noise as one cell does.
    /// </summary>
    private bool LastsLikeAHeader(long slot, int lowerColumn)
    {
        const int Slots = 2;
        int lower = Math.Clamp(lowerColumn, 0, _window.Plan.Columns - 2);
        float InBothColumns(float[] powers) => powers[lower] + powers[lower + 1];

        float beside = Math.Max(InBothColumns(energy.Left(slot - 1)), InBothColumns(energy.Left(slot + 1)));
        float mean = (InBothColumns(energy.Left(slot)) + beside) / Slots;
        return mean > LastinglyAboveNoise * InBothColumns(energy.Floor(slot));
    }

    private void ForgetBefore(long firstSlot)
    {
        foreach (long slot in _energiesWhenSearched.Keys)
        {
            if (slot < firstSlot)
                _energiesWhenSearched.Remove(slot);
        }

        foreach (Cell cell in _undecoded.Keys)
        {
            if (cell.Slot < firstSlot)
                _undecoded.Remove(cell);
        }
    }

    private sealed record Cell(long Slot, int Subband);

    /// <param name="Announcement">Null if the replica did not decode by itself.</param>
    private sealed record Heard(Replica Replica, Announcement? Announcement);
}
