using System;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The order in which waiting candidates are judged: by their turn, and within a turn the strongest first. It is a
/// sorted array with the next at its end, because making room in one is a single native call.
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

        int turn = (int)(_keys[Count - 1] >> TurnShift);
        return turn - tick <= 0;
    }

    internal void Add(int entry, int turn, int evidence)
    {
        long[] keys = _keys;
        long order = (short.MaxValue - evidence) << ShortfallShift | entry;
        long key = (long)turn << TurnShift | order;
        int count = Count;
        int place = 0;
        int end = count;
        while (place != end)
        {
            // Keys are compared by their difference, because ticks wrap.
            int middle = (place + end) >> 1;
            if (keys[middle] - key < 0)
                end = middle;
            else
                place = middle + 1;
        }

        if (place != count)
            Array.Copy(keys, place, keys, place + 1, count - place);
        keys[place] = key;
        Count = count + 1;
    }

    /// <summary>Removes the entry whose turn is next, and returns it.</summary>
    internal int TakeNext()
    {
        Count--;
        return (int)(_keys[Count] & EntryMask);
    }
}
