using System;

namespace OnboardDecoder.Hal;

/// <summary>One 32-bit wrapping count for each <see cref="Counter"/>.</summary>
public sealed class Counters
{
    /// <summary>How many counters there are.</summary>
    public const int Count = (int)Counter.SlotsClipped + 1;

    private readonly int[] _values = new int[Count];

    /// <summary>The count so far. It is negative once its top bit is set.</summary>
    public int Read(Counter counter) => _values[(int)counter];

    /// <summary>Counts <paramref name="events"/> more.</summary>
    public void Add(Counter counter, int events) => _values[(int)counter] += events;

    /// <summary>Replaces the value of a counter that holds a state.</summary>
    public void Set(Counter counter, int value) => _values[(int)counter] = value;

    /// <summary>Stores every count in two words, high half first.</summary>
    public void Write(ushort[] words, int start) => Write(words, start, Count);

    /// <summary>The same for the first <paramref name="count"/> counters.</summary>
    public void Write(ushort[] words, int start, int count)
    {
        // Nearly all count faults and so stay zero, and a native clear costs less than storing them.
        Array.Clear(words, start, 2 * count);
        int[] values = _values;
        int index = count;
        do
        {
            index--;
            if (values[index] == 0)
                continue;
            int value = values[index];
            int word = start + 2 * index;
            words[word] = (ushort)(value >> 16);
            words[word + 1] = (ushort)value;
        } while (index != 0);
    }

    /// <summary>Takes over every count of <paramref name="other"/>.</summary>
    public void CopyFrom(Counters other) => Array.Copy(other._values, 0, _values, 0, Count);

    /// <summary>Sets every count to zero.</summary>
    public void Reset() => Array.Clear(_values, 0, Count);
}
