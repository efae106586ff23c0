using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The hop positions of every sequence, guarded against upsets. A sequence ends in a check byte, chosen so that the XOR
/// of its 64-bit words is a multiple of 255. Flipping any one bit moves that by a power of two, which never is.
/// </summary>
public sealed class HopTable
{
    /// <summary>Index of the first fragment's hop. The headers' hops come before it.</summary>
    public const int FirstFragment = 3;

    private const int RealBytes = FirstFragment + DataRates.LongestFrame + 1;

    internal readonly byte[][] Rows;
    private readonly Counters _counters;
    private readonly int _bytes;
    private DataRate _rate;
    private byte[][]? _custom;
    private int _sequences;
    private int _built;
    private int _scrubStep;
    private int _nextToScrub;

    /// <summary>Allocates a table of the planned size.</summary>
    public HopTable(MemoryPlan plan, Counters counters)
    {
        _counters = counters;
        _bytes = plan.Fragments <= DataRates.LongestFrame ? RealBytes : (FirstFragment + plan.Fragments + 8) & ~7;
        Rows = new byte[plan.Sequences][];
        for (int sequence = 0; sequence < Rows.Length; sequence++)
            Rows[sequence] = new byte[_bytes];
    }

    /// <summary>Whether every sequence has been made.</summary>
    public bool IsReady => _built == _sequences;

    /// <summary>The live hops of one sequence.</summary>
    public byte[] Hops(int sequence) => Rows[sequence];

    /// <summary>Chooses the sequences. <see cref="Build"/> then makes them.</summary>
    public void Configure(DecoderSettings settings)
    {
        if (settings.DataRate != _rate || settings.DataRate == DataRate.Custom)
            _built = 0;
        _rate = settings.DataRate;
        _custom = settings.CustomHops;
        _sequences = settings.Sequences;
        _scrubStep = (_sequences + settings.Window - 1) / settings.Window;
        _nextToScrub = 0;
    }

    /// <summary>Makes up to <paramref name="sequences"/> more. A whole table takes a board seconds, so it comes in parts.</summary>
    public void Build(int sequences)
    {
        for (; sequences > 0 && _built < _sequences; sequences--)
            Make(_built++);
    }

    /// <summary>Checks one slot's share of the table, so that all of it is checked within a window.</summary>
    public void Scrub()
    {
        int first = _nextToScrub;
        int end = first + _scrubStep;
        _nextToScrub = end;
        if (end >= _sequences)
        {
            end = _sequences;
            _nextToScrub = 0;
        }

        Repair(first, end);
    }

    /// <summary>Checks a range of sequences and makes the damaged ones again. Returns the last of those, or -1.</summary>
    public int Repair(int first, int end)
    {
        byte[][] rows = Rows;
        int damaged = -1;
        do
        {
            if (!IsIntact(rows[first]))
            {
                Make(first);
                _counters.Add(Counter.TableRepairs, 1);
                damaged = first;
            }
        }
        while (++first < end);
        return damaged;
    }

    /// <summary>Checks one sequence. The runtime reads eight bytes in one native call, far sooner than IL can.</summary>
    internal static bool IsIntact(byte[] hops)
    {
        if (hops.Length != RealBytes)
            return Fold(hops) % 255 == 0;
        return (BitConverter.ToUInt64(hops, 0) ^ BitConverter.ToUInt64(hops, 8) ^ BitConverter.ToUInt64(hops, 16)
            ^ BitConverter.ToUInt64(hops, 24) ^ BitConverter.ToUInt64(hops, 32)) % 255 == 0;
    }

    private static ulong Fold(byte[] hops)
    {
        ulong fold = 0;
        for (int start = 0; start < hops.Length; start += 8)
            fold ^= BitConverter.ToUInt64(hops, start);
        return fold;
    }

    private void Make(int sequence)
    {
        byte[] hops = Rows[sequence];
        Array.Clear(hops, 0, _bytes);
        if (_rate == DataRate.Custom)
            Array.Copy(_custom![sequence], 0, hops, FirstFragment, _custom[sequence].Length);
        else
            HopGenerator.Fill(_rate, sequence, hops, RealBytes - 1);

        // The check byte lands in the fold's top byte, and 2^56 is 1 modulo 255.
        ulong fold = Fold(hops);
        int lower = (int)((fold << 8 >> 8) % 255);
        int top = (int)(fold >> 56);
        hops[_bytes - 1] = (byte)(top ^ (255 - lower));
    }
}
