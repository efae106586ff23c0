using System;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The rows of the ring in which the <see cref="Gate"/> makes its six tests, for up to six banks of lanes.
/// </summary>
/// <remarks>
/// More offsets than a word holds are further banks. An offset of one grid spacing is the same as the next hop
/// position, so a bank's row is the ring's row, moved down. The first four tests are made on every word, and so get
/// such moved copies for three banks, which an index three banks higher turns into the other three. The last two tests
/// are seldom reached, and add the bank's shift to their index instead.
/// </remarks>
internal sealed class GateRows
{
    internal const int BanksAtOnce = 6;
    internal const int CopiedBanks = 3;

    /// <summary>The rows of the tests a to d for each of the three banks, and then those of e and f.</summary>
    internal readonly ulong[][] Rows = new ulong[CopiedRows + Tests - CopiedTests][];

    /// <summary>For each test, its index among a sequence's hops.</summary>
    internal readonly int[] Hops = new int[Tests];

    internal int PositionsPerBank;

    /// <summary>The first of the banks that are loaded, and their number.</summary>
    internal int FirstBank;
    internal int Banks;

    private const int Tests = 6;
    private const int CopiedTests = 4;
    private const int CopiedRows = CopiedBanks * CopiedTests;

    /// <summary>In place of a row of the ring: a test that every lane passes.</summary>
    private const int NoRow = -1;

    // The tests, in the order in which they are made.
    private const int TestA = 0;
    private const int TestB = 1;
    private const int TestC = 2;
    private const int TestD = 3;
    private const int TestE = 4;
    private const int TestF = 5;

    private readonly LaneRing _ring;
    private readonly ulong[][] _copies;
    private readonly int[] _ringRow = new int[Tests];
    private int _positions;
    private int _allBanks;

    internal GateRows(MemoryPlan plan, LaneRing ring)
    {
        _ring = ring;
        _copies = new ulong[plan.GateCopies][];
        for (int copy = 0; copy < _copies.Length; copy++)
            _copies[copy] = new ulong[plan.GateWords];
    }

    /// <summary>
    /// The rows that must be copied. The lowest bank needs none, unless another group takes its place.
    /// </summary>
    internal static int CopiesFor(DecoderSettings settings)
    {
        if (settings.Banks == 1)
            return 0;
        return CopiedTests * (settings.Banks > BanksAtOnce ? CopiedBanks : CopiedBanks - 1);
    }

    internal static int CopiedWordsFor(DecoderSettings settings)
    {
        if (settings.Banks == 1)
            return 0;
        return CopiedWords(settings.Positions, settings.Banks, settings.LanesPerSlot / settings.Grids);
    }

    /// <summary>The gate tests three banks at a time, and so may read up to two past the last.</summary>
    internal static int BanksReadFor(DecoderSettings settings) =>
        settings.Banks == 1 ? 1 : (settings.Banks + CopiedBanks - 1) / CopiedBanks * CopiedBanks;

    internal void Configure(DecoderSettings settings)
    {
        _positions = settings.Positions;
        _allBanks = settings.Banks;
        PositionsPerBank = settings.LanesPerSlot / settings.Grids;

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

    /// <summary>Makes the rows of up to six banks ready.</summary>
    internal void Load(int firstBank)
    {
        int banksLeft = _allBanks - firstBank;
        FirstBank = firstBank;
        Banks = banksLeft < BanksAtOnce ? banksLeft : BanksAtOnce;

        ulong[][] rows = Rows;
        ulong[][] copies = _copies;
        int step = PositionsPerBank;
        int words = CopiedWords(_positions, Banks, step);
        int end = Banks == 1 ? CopiedTests : CopiedRows;
        int copy = 0;
        for (int test = 0; test < CopiedTests; test++)
        {
            ulong[] source = RowOf(test);
            int shift = firstBank * step;
            for (int index = test; index < end; index += CopiedTests, shift += step)
            {
                if (shift == 0)
                {
                    rows[index] = source;
                    continue;
                }

                ulong[] moved = copies[copy];
                copy++;
                Array.Copy(source, shift, moved, 0, words);
                rows[index] = moved;
            }
        }

        rows[CopiedRows] = RowOf(TestE);
        rows[CopiedRows + 1] = RowOf(TestF);
    }

    private static int CopiedWords(int positions, int banks, int positionsPerBank) =>
        banks > CopiedBanks ? positions + CopiedBanks * positionsPerBank : positions;

    private ulong[] RowOf(int test)
    {
        int row = _ringRow[test];
        return row == NoRow ? _ring.Ones : _ring.Rows[row];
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
        Hops[test] = hop;
    }
}
