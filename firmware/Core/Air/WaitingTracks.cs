namespace OnboardDecoder.Firmware;

/// <summary>The candidates that wait for their turn, in no order. They are parallel arrays, because an object takes five times the heap.</summary>
internal sealed class WaitingTracks(int capacity)
{
    /// <summary>The evidence of a frame whose header was decoded.</summary>
    internal const int Known = short.MaxValue;

    internal readonly short[] Evidence = new short[capacity];
    internal readonly int[] Turn = new int[capacity];
    internal int Count;

    private readonly short[] _sequence = new short[capacity];
    private readonly int[] _start = new int[capacity];
    private readonly short[] _column = new short[capacity];
    private readonly byte[] _fragments = new byte[capacity];
    private readonly long[] _steps = new long[capacity];

    internal bool IsFull => Count == capacity;

    internal void Store(int index, Track track, int evidence, int turn)
    {
        _sequence[index] = (short)track.Sequence;
        _start[index] = track.Start;
        _column[index] = (short)track.Column;
        _fragments[index] = (byte)track.Fragments;
        _steps[index] = track.Steps;
        Evidence[index] = (short)evidence;
        Turn[index] = turn;
    }

    internal void Load(int index, Track track)
    {
        track.Sequence = _sequence[index];
        track.Start = _start[index];
        track.Column = _column[index];
        track.Fragments = _fragments[index];
        track.Steps = _steps[index];
    }

    /// <summary>Moves the last entry into the gap.</summary>
    internal void Remove(int index)
    {
        int last = --Count;
        _sequence[index] = _sequence[last];
        _start[index] = _start[last];
        _column[index] = _column[last];
        _fragments[index] = _fragments[last];
        _steps[index] = _steps[last];
        Evidence[index] = Evidence[last];
        Turn[index] = Turn[last];
    }

    /// <summary>The strongest entry whose turn comes by <paramref name="tick"/>, or -1.</summary>
    internal int StrongestDue(int tick)
    {
        int[] turns = Turn;
        int strongest = -1;
        for (int index = Count; --index >= 0;)
        {
            if (turns[index] - tick <= 0 && (strongest < 0 || Evidence[index] > Evidence[strongest]))
                strongest = index;
        }

        return strongest;
    }

    /// <summary>The last entry before <paramref name="end"/> with this sequence, within a slot and <paramref name="reach"/> columns. Or -1.</summary>
    internal int TwinBefore(int end, int sequence, int start, int column, int reach)
    {
        short[] sequences = _sequence;
        while (--end >= 0)
        {
            if (sequences[end] == sequence && IsWithin(_start[end] - start, 1) && IsWithin(_column[end] - column, reach))
                break;
        }

        return end;
    }

    private static bool IsWithin(int difference, int reach) => difference >= -reach && difference <= reach;
}
