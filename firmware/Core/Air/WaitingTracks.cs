using System;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The candidates that wait for their turn. They are parallel arrays, because an object takes five times the heap. The
/// entries of each sequence are in one list, so that a twin is found at once, and unused entries are in another.
/// </summary>
internal sealed class WaitingTracks(int capacity, int sequences, Allowance allowance)
{
    /// <summary>The entry that ends a list.</summary>
    internal const int None = 0;

    /// <summary>The evidence of a frame whose header was decoded.</summary>
    internal const int Known = short.MaxValue;

    /// <summary>The evidence of an entry that a stronger twin has taken over. It stays until its turn.</summary>
    internal const int Replaced = 0;

    internal readonly short[] Evidence = new short[capacity + 1];

    internal bool IsFull;

    private readonly short[] _sequence = new short[capacity + 1];
    private readonly int[] _start = new int[capacity + 1];
    private readonly short[] _column = new short[capacity + 1];
    private readonly byte[] _fragments = new byte[capacity + 1];
    private readonly int[] _twins = new int[capacity + 1];
    private readonly ushort[] _next = new ushort[capacity + 1];
    private readonly ushort[] _firstOfSequence = new ushort[sequences];
    private int _free;
    private int _everUsed;

    internal void Clear()
    {
        Array.Clear(_firstOfSequence, 0, _firstOfSequence.Length);
        _free = None;
        _everUsed = 0;
        IsFull = false;
    }

    /// <summary>Stores a track, and returns its entry.</summary>
    internal int Add(Track track, int evidence)
    {
        int entry = _free;
        if (entry == None)
        {
            _everUsed++;
            entry = _everUsed;
        }
        else
        {
            _free = _next[entry];
        }

        IsFull = _free == None && _everUsed == capacity;
        int sequence = track.Sequence;
        _next[entry] = _firstOfSequence[sequence];
        _firstOfSequence[sequence] = (ushort)entry;
        _sequence[entry] = (short)sequence;
        _start[entry] = track.Start;
        _column[entry] = (short)track.Column;
        _fragments[entry] = (byte)track.Fragments;
        _twins[entry] = track.Twins;
        Evidence[entry] = (short)evidence;
        return entry;
    }

    internal void Load(int entry, Track track)
    {
        track.Sequence = _sequence[entry];
        track.Start = _start[entry];
        track.Column = _column[entry];
        track.Fragments = _fragments[entry];
        track.Twins = _twins[entry];
    }

    internal void Remove(int entry)
    {
        ushort[] next = _next;
        int sequence = _sequence[entry];
        int before = _firstOfSequence[sequence];
        if (before == entry)
        {
            _firstOfSequence[sequence] = next[entry];
        }
        else
        {
            for (; next[before] != entry; before = next[before])
                allowance.Left -= Allowance.ForCell;
            next[before] = next[entry];
        }

        next[entry] = (ushort)_free;
        _free = entry;
        IsFull = false;
    }

    /// <summary>
    /// The entry that the track is a twin of, or <see cref="None"/>. A known frame comes before any other.
    /// </summary>
    internal int FindTwin(Track track)
    {
        int twin = None;
        for (int entry = _firstOfSequence[track.Sequence]; entry != None; entry = _next[entry])
        {
            allowance.Left -= 2 * Allowance.ForCell;
            bool isWanted = twin == None || Evidence[entry] == Known;
            if (isWanted && Twins.Adjoin(_twins[entry], track.Start - _start[entry], track.Column - _column[entry]))
                twin = entry;
        }

        return twin;
    }

    /// <summary>Adds the track's place to an entry's twins.</summary>
    internal void Join(int entry, Track track) =>
        _twins[entry] |= Twins.At(track.Start - _start[entry], track.Column - _column[entry]);

    /// <summary>Makes the track the leader of an entry's twins, in that entry's place.</summary>
    internal void HandOver(int entry, Track track)
    {
        track.Twins = Twins.LedFrom(_twins[entry], track.Start - _start[entry], track.Column - _column[entry]);
        _twins[entry] = 0;
        Evidence[entry] = Replaced;
    }
}
