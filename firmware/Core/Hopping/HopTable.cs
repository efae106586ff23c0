using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The hop positions of every sequence, guarded against upsets. The bytes in use end in a check byte, chosen so that
/// the XOR of their 64-bit words is a multiple of 255. Flipping any one bit moves that by a power of two, which never
/// is.
/// </summary>
public sealed class HopTable
{
    /// <summary>
    /// Index of the first of three headers' hops, after the fragments'. They are guarded only in real air.
    /// </summary>
    public const int FirstHeader = DataRates.LongestFrame;

    /// <summary>Indices of the headers' hops, counted back from the payload.</summary>
    internal const int ThirdHeader = FirstHeader;
    internal const int SecondHeader = FirstHeader + 1;
    internal const int LastHeader = FirstHeader + 2;

    private const int CheckModulus = 255;
    private const int NoneDamaged = -1;

    // The bytes of a sequence that are guarded, check byte included: for short slotted frames, and for all its hops.
    private const int ShortBytes = 32;
    private const int FullBytes = FirstHeader + HopGenerator.Headers + 1;

    internal readonly byte[][] Rows;
    private readonly byte[] _generated = new byte[HopGenerator.Headers + DataRates.LongestFrame];
    private readonly Counters _counters;
    private DataRate _rate;
    private byte[][]? _custom;
    private int _usedBytes;
    private int _sequences;
    private int _built;
    private int _scrubStep;
    private int _nextToScrub;

    /// <summary>Allocates a table of the planned size.</summary>
    public HopTable(MemoryPlan plan, Counters counters)
    {
        _counters = counters;
        Rows = new byte[plan.Sequences][];
        int rowBytes = plan.CustomFragments < FullBytes ? FullBytes : BytesFor(plan.CustomFragments);
        for (int sequence = 0; sequence < Rows.Length; sequence++)
            Rows[sequence] = new byte[rowBytes];
    }

    /// <summary>Whether every sequence has been made.</summary>
    public bool IsReady => _built == _sequences;

    /// <summary>The live hops of one sequence, from its first fragment on.</summary>
    public byte[] Hops(int sequence) => Rows[sequence];

    /// <summary>Chooses the sequences. <see cref="Build"/> then makes them.</summary>
    public void Configure(DecoderSettings settings)
    {
        int usedBytes = settings.IsAir ? FullBytes : BytesFor(settings.Fragments);
        if (settings.DataRate != _rate || usedBytes != _usedBytes)
            _built = 0;
        _usedBytes = usedBytes;
        _rate = settings.DataRate;
        _custom = settings.CustomHops;
        _sequences = settings.Sequences;
        int slotsPerScrub = settings.IsAir ? settings.Window : settings.MatchWindow;
        _scrubStep = (_sequences + slotsPerScrub - 1) / slotsPerScrub;
        _nextToScrub = 0;
    }

    /// <summary>
    /// Makes up to <paramref name="sequences"/> more. A whole table takes a board seconds, so it comes in parts.
    /// </summary>
    public void Build(int sequences)
    {
        for (; sequences > 0 && _built < _sequences; sequences--)
        {
            Make(_built);
            _built++;
        }
    }

    /// <summary>Checks one slot's share of the table, so that all of it is checked within a window.</summary>
    public void Scrub()
    {
        int first = _nextToScrub;
        int end = first + _scrubStep;
        if (end < _sequences)
        {
            _nextToScrub = end;
            Repair(first, end - 1);
            return;
        }

        _nextToScrub = 0;
        Repair(first, _sequences - 1);
    }

    /// <summary>
    /// Checks sequences <paramref name="first"/> to <paramref name="last"/> and makes the damaged ones again. Returns
    /// the last of those, or -1.
    /// </summary>
    public int Repair(int first, int last)
    {
        int damaged = NoneDamaged;
        int sequence = first;
        do
        {
            // The scrub comes here for several sequences in every slot, so the shortest fold is made without a call.
            byte[] hops = Rows[sequence];
            ulong fold =
                _usedBytes == ShortBytes
                    ? BitConverter.ToUInt64(hops, 0)
                        ^ BitConverter.ToUInt64(hops, 8)
                        ^ BitConverter.ToUInt64(hops, 16)
                        ^ BitConverter.ToUInt64(hops, 24)
                    : Fold(hops);
            if (fold % CheckModulus != 0)
            {
                MakeAgain(sequence);
                damaged = sequence;
            }
        } while (++sequence <= last);
        return damaged;
    }

    /// <summary>Checks one sequence, and makes it again if it is damaged. Returns true if it was sound.</summary>
    internal bool Verify(int sequence)
    {
        if (Fold(Rows[sequence]) % CheckModulus == 0)
            return true;
        MakeAgain(sequence);
        return false;
    }

    /// <summary>Whole 64-bit words that hold the fragments and a check byte.</summary>
    private static int BytesFor(int fragments) => fragments < ShortBytes ? ShortBytes : (fragments / 8 + 1) * 8;

    /// <summary>The XOR of the 64-bit words in use.</summary>
    private ulong Fold(byte[] hops)
    {
        ulong fold =
            BitConverter.ToUInt64(hops, 0)
            ^ BitConverter.ToUInt64(hops, 8)
            ^ BitConverter.ToUInt64(hops, 16)
            ^ BitConverter.ToUInt64(hops, 24);
        if (_usedBytes == FullBytes)
            return fold ^ BitConverter.ToUInt64(hops, ShortBytes);
        if (_usedBytes == ShortBytes)
            return fold;

        for (int start = ShortBytes; start < _usedBytes; start += 8)
            fold ^= BitConverter.ToUInt64(hops, start);
        return fold;
    }

    private void MakeAgain(int sequence)
    {
        Make(sequence);
        _counters.Add(Counter.TableRepairs, 1);
    }

    private void Make(int sequence)
    {
        byte[] hops = Rows[sequence];
        Array.Clear(hops, 0, hops.Length);
        if (_rate == DataRate.Custom)
        {
            Array.Copy(_custom![sequence], 0, hops, 0, _custom[sequence].Length);
        }
        else
        {
            HopGenerator.Fill(_rate, sequence, _generated, _generated.Length);
            Array.Copy(_generated, HopGenerator.Headers, hops, 0, DataRates.LongestFrame);
            Array.Copy(_generated, 0, hops, FirstHeader, HopGenerator.Headers);
        }

        SetCheckByte(hops);
    }

    /// <summary>The check byte lands in the fold's top byte, which counts once, because 2^56 is 1 modulo 255.</summary>
    private void SetCheckByte(byte[] hops)
    {
        hops[_usedBytes - 1] = 0;
        ulong fold = Fold(hops);
        int remainderBelowTop = (int)((fold << 8 >> 8) % CheckModulus);
        int top = (int)(fold >> 56);
        int wantedTop = CheckModulus - remainderBelowTop;
        hops[_usedBytes - 1] = (byte)(top ^ wantedTop);
    }
}
