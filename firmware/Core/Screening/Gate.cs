using System;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The first test of every guess in real air, and so the loop that runs most. It looks at six cells that every frame
/// fills, and passes the few words with a lane left to <see cref="Confirmation"/>.
/// </summary>
/// <remarks>
/// More offsets than a word holds are further banks of lanes. An offset of one grid spacing is the same as the next hop
/// position, so a bank's row is the ring's row, moved down. With a copy of each row for each bank, a sequence's hops
/// are read once for six banks, and a cell costs four instructions. <see cref="Run"/> is unrolled over the banks for
/// that reason, and ScreenTests holds it against a plain screen that tests one guess at a time.
/// </remarks>
internal sealed class Gate
{
    internal const int Tests = 6;
    internal const int BanksAtOnce = 6;

    /// <summary>In place of a row of the ring: a test that every lane passes.</summary>
    private const int NoRow = -1;

    // The tests, in the order in which they are made.
    private const int TestA = 0;
    private const int TestB = 1;
    private const int TestC = 2;
    private const int TestD = 3;
    private const int TestE = 4;
    private const int TestF = 5;

    private readonly HopTable _table;
    private readonly LaneRing _ring;
    private readonly Confirmation _confirmation;
    private readonly Allowance _allowance;
    private readonly ulong[][] _copies;
    private readonly ulong[] _zeros;

    // For each test: its row of the ring, and its index among a sequence's hops.
    private readonly int[] _ringRow = new int[Tests];
    private readonly int[] _hop = new int[Tests];

    // For each bank of the loaded group, and each test: the row to look in.
    private readonly ulong[][] _rows = new ulong[BanksAtOnce * Tests][];
    private int _positions;
    private int _positionsPerBank;
    private int _banks;
    private int _loadedBanks;

    internal Gate(MemoryPlan plan, HopTable table, LaneRing ring, Confirmation confirmation, Allowance allowance)
    {
        _table = table;
        _ring = ring;
        _confirmation = confirmation;
        _allowance = allowance;
        _zeros = new ulong[plan.GateWords];
        _copies = new ulong[plan.GateCopies][];
        for (int copy = 0; copy < _copies.Length; copy++)
            _copies[copy] = new ulong[plan.GateWords];
    }

    /// <summary>
    /// The rows that must be copied. The lowest bank needs none, unless another group takes its place.
    /// </summary>
    internal static int CopiesFor(DecoderSettings settings)
    {
        int banks = settings.Banks;
        return Tests * (banks > BanksAtOnce ? BanksAtOnce : banks - 1);
    }

    internal void Configure(DecoderSettings settings)
    {
        _positions = settings.Positions;
        _positionsPerBank = settings.LanesPerSlot / settings.Grids;
        _banks = settings.Banks;

        // Where misses are counted, the fragments are left to the count.
        int fragments = settings.CountsMisses ? 0 : settings.ShortestFrame;
        TestFragment(TestB, fragment: 0, fragments);
        TestFragment(TestC, fragment: 1, fragments);
        TestFragment(TestD, fragment: 2, fragments);
        TestFragment(TestF, fragment: 3, fragments);
        if (settings.IgnoreHeaders)
        {
            TestFragment(TestA, fragment: 4, fragments);
            TestFragment(TestE, fragment: 5, fragments);
        }
        else
        {
            SetTest(TestA, AirRows.LastHeader, HopTable.LastHeader);
            SetTest(TestE, AirRows.SecondHeader, HopTable.SecondHeader);
        }
    }

    /// <summary>Makes the rows of up to six banks ready for <see cref="Run"/>.</summary>
    internal void Load(int firstBank)
    {
        int banks = _banks - firstBank;
        _loadedBanks = banks < BanksAtOnce ? banks : BanksAtOnce;
        _confirmation.FirstBank = firstBank;
        ulong[][] rows = _rows;
        ulong[][] copies = _copies;
        int positions = _positions;
        int step = _positionsPerBank;
        int loadedEnd = _loadedBanks * Tests;
        int copy = 0;
        for (int test = 0; test < Tests; test++)
        {
            int ringRow = _ringRow[test];
            ulong[] source = ringRow == NoRow ? _ring.Ones : _ring.Rows[ringRow];
            int shift = firstBank * step;
            int index = test;
            if (shift == 0)
            {
                rows[index] = source;
                index += Tests;
                shift = step;
            }

            for (; index < loadedEnd; index += Tests, shift += step)
            {
                ulong[] moved = copies[copy];
                copy++;
                Array.Copy(source, shift, moved, 0, positions);
                rows[index] = moved;
            }
        }

        // A lone bank leaves the loop early. Any other that is missing must fail every test.
        if (_loadedBanks > 1)
        {
            for (int index = loadedEnd; index < rows.Length; index++)
                rows[index] = _zeros;
        }
    }

    /// <summary>
    /// Tests a range of sequences in the loaded banks, until the slot's allowance is spent. Returns the first sequence
    /// that was not tested. The tests are a to f, and the digit is the bank. A strict gate wants all six cells busy. A
    /// forgiving one wants two of the pairs ab, cd and ef, and so passes every lane with one free cell.
    /// </summary>
    internal int Run(int sequence, int end, bool forgives)
    {
        ulong[][] rows = _rows;

        // csharpier-ignore-start
        ulong[] a0 = rows[0], b0 = rows[1], c0 = rows[2], d0 = rows[3], e0 = rows[4], f0 = rows[5];
        ulong[] a1 = rows[6], b1 = rows[7], c1 = rows[8], d1 = rows[9], e1 = rows[10], f1 = rows[11];
        ulong[] a2 = rows[12], b2 = rows[13], c2 = rows[14], d2 = rows[15], e2 = rows[16], f2 = rows[17];
        ulong[] a3 = rows[18], b3 = rows[19], c3 = rows[20], d3 = rows[21], e3 = rows[22], f3 = rows[23];
        ulong[] a4 = rows[24], b4 = rows[25], c4 = rows[26], d4 = rows[27], e4 = rows[28], f4 = rows[29];
        ulong[] a5 = rows[30], b5 = rows[31], c5 = rows[32], d5 = rows[33], e5 = rows[34], f5 = rows[35];
        // csharpier-ignore-end

        int hopA = _hop[TestA];
        int hopB = _hop[TestB];
        int hopC = _hop[TestC];
        int hopD = _hop[TestD];
        int hopE = _hop[TestE];
        int hopF = _hop[TestF];
        byte[][] sequences = _table.Rows;
        Confirmation next = _confirmation;
        Allowance allowance = _allowance;
        bool hasOneBank = _loadedBanks == 1;
        for (; sequence < end && allowance.Left > 0; sequence++)
        {
            byte[] hops = sequences[sequence];
            int a = hops[hopA];
            int b = hops[hopB];
            int c = hops[hopC];
            int d = hops[hopD];
            int e = hops[hopE];
            int f = hops[hopF];
            ulong lanes;
            if (forgives)
            {
                ulong ab = a0[a] & b0[b];
                ulong cd = c0[c] & d0[d];
                if ((ab | cd) != 0)
                {
                    lanes = (ab & cd) | ((ab | cd) & e0[e] & f0[f]);
                    if (lanes != 0)
                        next.Test(sequence, 0, lanes);
                }

                if (hasOneBank)
                    continue;

                ab = a1[a] & b1[b];
                cd = c1[c] & d1[d];
                if ((ab | cd) != 0)
                {
                    lanes = (ab & cd) | ((ab | cd) & e1[e] & f1[f]);
                    if (lanes != 0)
                        next.Test(sequence, 1, lanes);
                }

                ab = a2[a] & b2[b];
                cd = c2[c] & d2[d];
                if ((ab | cd) != 0)
                {
                    lanes = (ab & cd) | ((ab | cd) & e2[e] & f2[f]);
                    if (lanes != 0)
                        next.Test(sequence, 2, lanes);
                }

                ab = a3[a] & b3[b];
                cd = c3[c] & d3[d];
                if ((ab | cd) != 0)
                {
                    lanes = (ab & cd) | ((ab | cd) & e3[e] & f3[f]);
                    if (lanes != 0)
                        next.Test(sequence, 3, lanes);
                }

                ab = a4[a] & b4[b];
                cd = c4[c] & d4[d];
                if ((ab | cd) != 0)
                {
                    lanes = (ab & cd) | ((ab | cd) & e4[e] & f4[f]);
                    if (lanes != 0)
                        next.Test(sequence, 4, lanes);
                }

                ab = a5[a] & b5[b];
                cd = c5[c] & d5[d];
                if ((ab | cd) != 0)
                {
                    lanes = (ab & cd) | ((ab | cd) & e5[e] & f5[f]);
                    if (lanes != 0)
                        next.Test(sequence, 5, lanes);
                }

                continue;
            }

            lanes = a0[a] & b0[b] & c0[c] & d0[d];
            if (lanes != 0)
            {
                lanes &= e0[e] & f0[f];
                if (lanes != 0)
                    next.Test(sequence, 0, lanes);
            }

            if (hasOneBank)
                continue;

            lanes = a1[a] & b1[b] & c1[c] & d1[d];
            if (lanes != 0)
            {
                lanes &= e1[e] & f1[f];
                if (lanes != 0)
                    next.Test(sequence, 1, lanes);
            }

            lanes = a2[a] & b2[b] & c2[c] & d2[d];
            if (lanes != 0)
            {
                lanes &= e2[e] & f2[f];
                if (lanes != 0)
                    next.Test(sequence, 2, lanes);
            }

            lanes = a3[a] & b3[b] & c3[c] & d3[d];
            if (lanes != 0)
            {
                lanes &= e3[e] & f3[f];
                if (lanes != 0)
                    next.Test(sequence, 3, lanes);
            }

            lanes = a4[a] & b4[b] & c4[c] & d4[d];
            if (lanes != 0)
            {
                lanes &= e4[e] & f4[f];
                if (lanes != 0)
                    next.Test(sequence, 4, lanes);
            }

            lanes = a5[a] & b5[b] & c5[c] & d5[d];
            if (lanes != 0)
            {
                lanes &= e5[e] & f5[f];
                if (lanes != 0)
                    next.Test(sequence, 5, lanes);
            }
        }

        return sequence;
    }

    /// <summary>Has a test look at a fragment, if that is among the first <paramref name="fragments"/>.</summary>
    private void TestFragment(int test, int fragment, int fragments)
    {
        int row = fragment < fragments ? AirRows.FirstFragment + fragment : NoRow;
        SetTest(test, row, fragment);
    }

    private void SetTest(int test, int ringRow, int hop)
    {
        _ringRow[test] = ringRow;
        _hop[test] = hop;
    }
}
