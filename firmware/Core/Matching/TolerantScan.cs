namespace OnboardDecoder.Firmware;

/// <summary>The scan that allows some of a frame's cells to be free, and counts them in all lanes at once.</summary>
internal sealed class TolerantScan(HopTable table, int maxFragments)
{
    private readonly ulong[] _atMost = new ulong[maxFragments * DecoderSettings.MaxMissPercent / 100 + 1];
    private int _fragments;
    private int _misses;

    internal void Configure(int fragments, int misses)
    {
        _fragments = fragments;
        _misses = misses;
    }

    /// <summary>Tests a range of sequences in the <paramref name="valid"/> lanes.</summary>
    internal void Run(ulong[][] rows, ulong valid, int sequence, int end, CandidateStage stage)
    {
        if (valid == 0)
            return;

        for (; sequence < end; sequence++)
        {
            ulong lanes = Survivors(rows, 0, table.Rows[sequence], 0, valid);

            // A match on damaged hops is no frame.
            if (lanes != 0 && table.Verify(sequence))
                stage.Take(sequence, lanes);
        }
    }

    /// <summary>The lanes that meet no more free cells than are allowed.</summary>
    /// <param name="rows">The ring's rows.</param>
    /// <param name="firstRow">The row of the first fragment.</param>
    /// <param name="hops">The sequence's hop positions.</param>
    /// <param name="shift">Hop positions by which the lanes' bank lies above the lowest.</param>
    /// <param name="lanes">The lanes to test.</param>
    internal ulong Survivors(ulong[][] rows, int firstRow, byte[] hops, int shift, ulong lanes)
    {
        // After each hop, entry j holds the lanes that have met j free cells at most.
        ulong[] atMost = _atMost;
        int misses = _misses;
        for (int level = 0; level <= misses; level++)
            atMost[level] = lanes;

        int fragments = _fragments;
        for (int fragment = 0; fragment < fragments && atMost[misses] != 0; fragment++)
        {
            ulong busy = rows[firstRow + fragment][hops[fragment] + shift];
            for (int level = misses; level > 0; level--)
                atMost[level] = (atMost[level] & busy) | atMost[level - 1];
            atMost[0] &= busy;
        }

        return atMost[misses];
    }
}
