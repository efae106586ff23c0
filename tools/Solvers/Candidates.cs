using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Solvers;

/// <summary>The frames that a matrix could hold, with the cells of each. Cells are numbered row by row.</summary>
internal sealed class Candidates
{
    private readonly FlagMatrix _matrix;
    private readonly int[] _lookalikes;
    private readonly List<Frame> _frames = [];

    /// <exception cref="InputException">The candidates have more than <paramref name="maxCells"/> cells.</exception>
    public Candidates(DecoderSettings settings, FlagMatrix matrix, int maxCells)
    {
        _matrix = matrix.Recentre(settings.Columns);
        Fragments = settings.Fragments;
        var hops = new HopMap(settings);
        _lookalikes = CountLookalikes(hops);

        foreach (Frame frame in new CandidateSearch(settings, _matrix).Find())
        {
            if ((long)Count * Fragments >= maxCells)
            {
                throw new InputException(
                    $"The matrix has more than the limit of {maxCells / Fragments:N0} candidates for --method cover. "
                        + "Split it, or use --method prune."
                );
            }

            if (_lookalikes[frame.Sequence] > 0)
                _frames.Add(frame);
        }

        Cells = ListCells(hops);
    }

    public int Count => _frames.Count;

    /// <summary>The length of every candidate.</summary>
    public int Fragments { get; }

    /// <summary>The cells of the first candidate, then those of the second, and so on.</summary>
    public int[] Cells { get; }

    public int CellsInMatrix => _matrix.Slots * _matrix.Columns;

    public Frame this[int candidate] => _frames[candidate];

    public ArraySegment<int> CellsOf(int candidate) => new(Cells, candidate * Fragments, Fragments);

    public bool IsBusy(int cell) => _matrix[cell / _matrix.Columns, cell % _matrix.Columns];

    /// <summary>The number of sequences that a candidate stands for, its own included.</summary>
    public int Lookalikes(int candidate) => _lookalikes[_frames[candidate].Sequence];

    /// <summary>For each cell of the matrix, how many of the given candidates lie on it.</summary>
    public int[] CountOnEachCell(IEnumerable<int> candidates)
    {
        int[] counts = new int[CellsInMatrix];
        foreach (int candidate in candidates)
        {
            foreach (int cell in CellsOf(candidate))
                counts[cell]++;
        }

        return counts;
    }

    /// <summary>
    /// Short frames of different sequences can have the same hops. The first such sequence stands for them all, and
    /// gets their number. The others get 0.
    /// </summary>
    private int[] CountLookalikes(HopMap hops)
    {
        int[] counts = new int[hops.Sequences];
        Dictionary<string, int> firstWithPath = [];
        for (int sequence = 0; sequence < hops.Sequences; sequence++)
        {
            IEnumerable<int> columns = Enumerable.Range(0, Fragments).Select(hop => hops.Column(sequence, hop));
            string path = string.Join(',', columns);
            firstWithPath.TryAdd(path, sequence);
            counts[firstWithPath[path]]++;
        }

        return counts;
    }

    private int[] ListCells(HopMap hops)
    {
        int[] cells = new int[Count * Fragments];
        for (int candidate = 0; candidate < Count; candidate++)
        {
            Frame frame = _frames[candidate];
            for (int fragment = 0; fragment < Fragments; fragment++)
            {
                int slot = (int)frame.Slot + fragment;
                cells[candidate * Fragments + fragment] = slot * _matrix.Columns + hops.Column(frame, fragment);
            }
        }

        return cells;
    }
}
