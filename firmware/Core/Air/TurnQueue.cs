namespace OnboardDecoder.Firmware;

/// <summary>
/// The order in which waiting candidates are judged: by their turn, and within a turn the strongest first. It is a
/// binary heap.
/// </summary>
internal sealed class TurnQueue(int capacity)
{
    internal int Count;

    // A key holds the turn in its top half, then how far the evidence falls short of the most, and then the entry.
    private const int TurnShift = 32;
    private const int ShortfallShift = 16;
    private const int EntryMask = (1 << ShortfallShift) - 1;

    private readonly long[] _keys = new long[capacity];

    internal bool IsDue(int tick)
    {
        if (Count == 0)
            return false;

        int turn = (int)(_keys[0] >> TurnShift);
        return turn - tick <= 0;
    }

    internal void Add(int entry, int turn, int evidence)
    {
        long[] keys = _keys;
        long order = (short.MaxValue - evidence) << ShortfallShift | entry;
        long key = (long)turn << TurnShift | order;
        int place = Count;
        Count = place + 1;
        while (place != 0)
        {
            // Keys are compared by their difference, because ticks wrap.
            int parent = (place - 1) >> 1;
            if (keys[parent] - key < 0)
                break;
            keys[place] = keys[parent];
            place = parent;
        }

        keys[place] = key;
    }

    /// <summary>Removes the entry whose turn is next, and returns it.</summary>
    internal int TakeNext()
    {
        long[] keys = _keys;
        int entry = (int)(keys[0] & EntryMask);
        int count = Count - 1;
        Count = count;
        long key = keys[count];
        int place = 0;
        for (int child = 1; child < count; child = 2 * child + 1)
        {
            // The last key is still in its old place, so there is always a second child to look at.
            if (keys[child + 1] - keys[child] < 0)
                child++;
            if (key - keys[child] <= 0)
                break;
            keys[place] = keys[child];
            place = child;
        }

        keys[place] = key;
        return entry;
    }
}
