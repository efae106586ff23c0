namespace OnboardDecoder.Firmware;

/// <summary>
/// Says when a quiet channel must be searched, so that it costs next to nothing in between. All hops of a frame lie on
/// one grid. So this looks for the <see cref="Gate"/>'s cells once for each grid, among those that nothing
/// explains yet, and pays no heed to where on the grid they lie. A slot in which a frame may begin then waits until it
/// is the oldest in a word of lanes, so that one search of all sequences serves the slots after it too.
/// </summary>
internal sealed class Lookout(AirHistory history)
{
    /// <summary>The gate looks at so many slots from a start on.</summary>
    internal const int FragmentSlots = 4;

    // It also looks at so many before it.
    private const int HeaderSlots = 5;

    // A summary has a bit for each of 8 grids. Those of fragments are its low byte, and those of headers its high one.
    private const int AllGrids = 0xFF;
    private const int ToHeaders = 8;
    private const int RowMask = 15;

    /// <summary>The starts that wait for a search, with the newest in bit 0.</summary>
    internal int WaitingStarts;

    private readonly ushort[] _summaries = new ushort[RowMask + 1];
    private int _depth;
    private int _nextStart;
    private int _unsearchedSlots;

    internal void Configure(DecoderSettings settings)
    {
        _depth = settings.BatchDepth;
        history.HasNewExplanations = true;
        WaitingStarts = 0;
        _unsearchedSlots = 0;
    }

    /// <summary>Looks at one more start, and says whether every sequence must now be searched.</summary>
    internal bool CallsForASearch(int newestStart)
    {
        // The usual search, which ran in the slots that were not looked at, leaves a whole word of starts unfinished.
        bool hasBeenAway = newestStart != _nextStart;
        _nextStart = newestStart + 1;
        if (hasBeenAway)
            _unsearchedSlots = _depth;
        else if (_unsearchedSlots < _depth)
            _unsearchedSlots++;

        int start = newestStart;
        int waiting = WaitingStarts;
        if (hasBeenAway || history.HasNewExplanations)
        {
            // What was learnt from the earlier slots is out of date.
            history.HasNewExplanations = false;
            waiting = 0;
            start = newestStart - _unsearchedSlots + 1;
            for (int tick = start - HeaderSlots; tick != start + FragmentSlots - 1; tick++)
                Summarise(tick);
        }

        for (; start != _nextStart; start++)
        {
            Summarise(start + FragmentSlots - 1);
            waiting = waiting << 1 | (MayBegin(start) ? 1 : 0);
        }

        bool isDue = waiting >> (_depth - 1) != 0;
        WaitingStarts = isDue ? 0 : waiting;
        if (isDue)
            _unsearchedSlots = 0;
        return isDue;
    }

    /// <summary>Whether some grid has five of the gate's six cells: two headers, and four fragments.</summary>
    private bool MayBegin(int start)
    {
        ushort[] summaries = _summaries;
        int first = summaries[start & RowMask];
        int second = summaries[(start + 1) & RowMask];
        if (((first | second) & AllGrids) == 0)
            return false;

        int third = summaries[(start + 2) & RowMask];
        int fourth = summaries[(start + 3) & RowMask];
        int allFragments = first & second & third & fourth;
        int threeFragments = (first & second & (third | fourth)) | ((first | second) & third & fourth);

        // The second header from the last lies half a column up, and so may be on the next grid.
        int lastHeader = summaries[(start - 2) & RowMask] >> ToHeaders;
        int raised = (summaries[(start - 5) & RowMask] | summaries[(start - 4) & RowMask]) >> ToHeaders;
        int secondHeader = raised | raised >> 1 | raised << 7;
        int grids = (allFragments & (lastHeader | secondHeader)) | (threeFragments & lastHeader & secondHeader);
        return (grids & AllGrids) != 0;
    }

    /// <summary>Stores the grids on which a slot may hold a fragment, and a header.</summary>
    private void Summarise(int tick)
    {
        int row = tick & AirHistory.RowMask;
        int summary = 0;
        if (history.BusyInAnyWord[row] != 0)
            summary = history.Wide.DrownedInARow[row] != 0 ? AllGrids << ToHeaders | AllGrids : GridsInUse(tick);
        _summaries[tick & RowMask] = (ushort)summary;
    }

    /// <summary>A header fills this slot and the next. A fragment is no part of three busy slots in a row.</summary>
    private int GridsInUse(int tick)
    {
        int[] cells = history.Cells;
        int stride = history.Stride;
        int first = (tick & AirHistory.RowMask) * stride;
        int fragments = 0;
        int headers = 0;
        int cell = first + history.Words + 1;
        while (--cell != first)
        {
            if (cells[cell] >> 16 == 0)
                continue;

            int word = cell - first;
            int unexplained = (cells[cell] >> 16) & AirHistory.AllBusy;
            int before = cells[((tick - 1) & AirHistory.RowMask) * stride + word];
            int after = cells[((tick + 1) & AirHistory.RowMask) * stride + word];
            int twoBefore = cells[((tick - 2) & AirHistory.RowMask) * stride + word];
            int twoAfter = cells[((tick + 2) & AirHistory.RowMask) * stride + word];

            // A neighbour that is explained, as a drowned one is, belongs to something else.
            int inRunOfThree = ((twoBefore & before) | (before & after) | (after & twoAfter)) >> 16;
            fragments |= unexplained & ~inRunOfThree;
            headers |= unexplained & after;
        }

        return GridsOf(headers) << ToHeaders | GridsOf(fragments);
    }

    private static int GridsOf(int columns) => (columns | columns >> DataRates.EuropeanGrids) & AllGrids;
}
