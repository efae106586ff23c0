using System.Numerics;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Solvers;

/// <summary>
/// Lists every slotted frame that a matrix could hold: the frames of the firmware's greedy method, in its order.
/// The search handles 64 start slots at once. Each is a lane, which is one bit of a word.
/// </summary>
internal sealed class CandidateSearch
{
    private const int LanesPerWord = 64;

    private readonly HopMap _hops;
    private readonly int _fragments;
    private readonly int _slots;

    // A timeline has a bit for each slot. There is one for each column, and one for the slots that may be used.
    private readonly ulong[][] _busy;
    private readonly ulong[] _usable;

    // Entry n holds the lanes that have met n free cells at most.
    private readonly ulong[] _withinMisses;

    /// <param name="matrix">It must be as wide as the settings' channel.</param>
    public CandidateSearch(DecoderSettings settings, FlagMatrix matrix)
    {
        _hops = new HopMap(settings);
        _fragments = settings.Fragments;
        _slots = matrix.Slots;
        _withinMisses = new ulong[settings.AllowedMisses + 1];
        _usable = NewTimeline();
        _busy = new ulong[matrix.Columns][];
        for (int column = 0; column < matrix.Columns; column++)
            _busy[column] = NewTimeline();

        for (int slot = 0; slot < matrix.Slots; slot++)
        {
            int busyCells = AddSlot(matrix, slot);
            bool isJammed = settings.RejectJammed && busyCells == matrix.Columns;
            if (!isJammed)
                Set(_usable, slot);
        }
    }

    /// <summary>The candidates, by slot, then by sequence, then by grid.</summary>
    public IEnumerable<Frame> Find()
    {
        var byLane = new List<Frame>[LanesPerWord];
        for (int lane = 0; lane < LanesPerWord; lane++)
            byLane[lane] = [];

        for (int firstSlot = 0; firstSlot + _fragments <= _slots; firstSlot += LanesPerWord)
        {
            SearchFrom(firstSlot, byLane);
            foreach (List<Frame> frames in byLane)
            {
                foreach (Frame frame in frames)
                    yield return frame;
                frames.Clear();
            }
        }
    }

    private static void Set(ulong[] timeline, int slot) => timeline[slot / LanesPerWord] |= 1UL << slot % LanesPerWord;

    /// <summary>The bits of 64 slots in a row, the earliest lowest.</summary>
    private static ulong WordAt(ulong[] timeline, int slot)
    {
        (int word, int shift) = Math.DivRem(slot, LanesPerWord);
        if (shift == 0)
            return timeline[word];
        return (timeline[word] >> shift) | (timeline[word + 1] << (LanesPerWord - shift));
    }

    /// <summary>It has a spare word of zeros, so that a word can be read from any slot of the matrix.</summary>
    private ulong[] NewTimeline() => new ulong[_slots / LanesPerWord + 2];

    /// <summary>Copies a row into the columns' timelines, and returns the number of its busy cells.</summary>
    private int AddSlot(FlagMatrix matrix, int slot)
    {
        ReadOnlySpan<ushort> row = matrix.Row(slot);
        int busyCells = 0;
        for (int column = 0; column < matrix.Columns; column++)
        {
            if (!Rows.Get(row, column))
                continue;
            Set(_busy[column], slot);
            busyCells++;
        }

        return busyCells;
    }

    private void SearchFrom(int firstSlot, List<Frame>[] byLane)
    {
        ulong usableLanes = UsableLanes(firstSlot);
        for (int sequence = 0; sequence < _hops.Sequences; sequence++)
        {
            for (int grid = 0; grid < _hops.Grids; grid++)
            {
                ulong matches = MatchingLanes(firstSlot, sequence, grid, usableLanes);
                while (matches != 0)
                {
                    int lane = BitOperations.TrailingZeroCount(matches);
                    byLane[lane].Add(new Frame(firstSlot + lane, sequence, grid, _fragments));
                    matches ^= 1UL << lane;
                }
            }
        }
    }

    /// <summary>The lanes whose frames lie wholly inside the matrix, and cross no jammed slot.</summary>
    private ulong UsableLanes(int firstSlot)
    {
        ulong lanes = ulong.MaxValue;
        for (int fragment = 0; fragment < _fragments; fragment++)
            lanes &= WordAt(_usable, firstSlot + fragment);
        return lanes;
    }

    /// <summary>Those of the lanes whose frames meet no more free cells than are allowed.</summary>
    private ulong MatchingLanes(int firstSlot, int sequence, int grid, ulong lanes)
    {
        Span<ulong> within = _withinMisses;
        within.Fill(lanes);
        for (int fragment = 0; fragment < _fragments && within[^1] != 0; fragment++)
        {
            ulong busy = WordAt(_busy[_hops.Column(sequence, fragment) + grid], firstSlot + fragment);

            // A lane stays within a count if this cell is busy, or if it had a miss to spare.
            for (int misses = within.Length - 1; misses > 0; misses--)
                within[misses] = (within[misses] & busy) | within[misses - 1];
            within[0] &= busy;
        }

        return within[^1];
    }
}
