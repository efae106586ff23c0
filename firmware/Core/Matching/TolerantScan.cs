namespace OnboardDecoder.Firmware;

/// <summary>The scans that allow free cells: of whole slotted frames, and of the headers and first fragments in real air.</summary>
internal sealed class TolerantScan(HopTable table, ulong[] ones, int maxFragments)
{
    /// <summary>In real air, the ring's rows before the first fragment's.</summary>
    internal const int HeaderRows = 7;

    private readonly ulong[] _atMost = new ulong[maxFragments * DecoderSettings.MaxMissPercent / 100 + 1];
    private int _firstRow;
    private int _fragments;
    private int _misses;
    private int _headers;
    private bool _mayDrift;
    private ulong _topLanes;

    internal void Configure(DecoderSettings settings)
    {
        _firstRow = settings.IsAir ? HeaderRows : 0;
        _fragments = settings.MatchedFragments;
        _misses = settings.AllowedMisses;
        _headers = settings.IsAir && !settings.IgnoreHeaders ? settings.DataRate.Headers() : 0;
        _mayDrift = settings.MaxDrift > 0;
        _topLanes = Lanes.InEverySlot(1UL << (settings.LanesPerSlot - 1), settings);
    }

    /// <summary>Tests a range of sequences in the <paramref name="valid"/> lanes.</summary>
    internal void Run(ulong[][] rows, ulong valid, int sequence, int end, CandidateStage stage)
    {
        if (_firstRow != 0 && _misses == 1)
        {
            RunInPairs(rows, valid, sequence, end, stage);
            return;
        }

        for (; sequence < end; sequence++)
        {
            ulong lanes = valid & WithHeaders(rows, table.Rows[sequence]);
            if (lanes != 0)
                Offer(sequence, WithMisses(rows, table.Rows[sequence], lanes), stage);
        }
    }

    /// <summary>
    /// One miss, without counting. Of up to eight fragments in pairs, one at most is free if each pair has a busy one and
    /// all pairs but one have two. A header fills two slots whatever its timing, and so is a pair too. Few sequences get
    /// past the first three pairs. Rows past the shortest frame are all ones.
    /// </summary>
    private void RunInPairs(ulong[][] rows, ulong valid, int sequence, int end, CandidateStage stage)
    {
        byte[][] sequences = table.Rows;
        ulong[] before7 = rows[0], before6 = rows[1], before2 = _headers == 0 ? ones : rows[5], before1 = rows[6];
        ulong[] r0 = rows[7], r1 = rows[8], r2 = rows[9], r3 = rows[10], r4 = rows[11], r5 = rows[12], r6 = rows[13], r7 = rows[14];
        bool thirdIsInPlace = _headers == 3 && !_mayDrift;
        do
        {
            byte[] h = sequences[sequence];
            ulong lanes, a, b, c, d;
            if ((lanes = (before2[h[HopTable.LastHeader]] | before1[h[HopTable.LastHeader]]) & (r0[h[0]] | r1[h[1]]) & (r2[h[2]] | r3[h[3]])) == 0
                || (thirdIsInPlace && (lanes &= before7[h[HopTable.ThirdHeader]] | before6[h[HopTable.ThirdHeader]]) == 0)
                || (lanes &= (a = r0[h[0]] & r1[h[1]]) | (b = r2[h[2]] & r3[h[3]])) == 0
                || (lanes &= ((c = r4[h[4]]) | (d = r5[h[5]])) & (a & b | (c &= d))) == 0
                || (lanes &= (r6[h[6]] | r7[h[7]]) & (a & b & c | r6[h[6]] & r7[h[7]])) == 0)
            {
                continue;
            }

            Offer(sequence, lanes & valid & WithHeaders(rows, h), stage);
        }
        while (++sequence < end);
    }

    /// <summary>A match on damaged hops is no frame.</summary>
    private void Offer(int sequence, ulong lanes, CandidateStage stage)
    {
        if (lanes != 0 && table.Repair(sequence, sequence) < 0)
            stage.Take(sequence, lanes);
    }

    /// <summary>
    /// The second header from the last lies half a column higher, and under drift so may the one before it, so the next
    /// lane's flag serves too. A word's top lane has no next, and passes.
    /// </summary>
    private ulong WithHeaders(ulong[][] rows, byte[] hops)
    {
        if (_headers == 0)
            return ulong.MaxValue;
        ulong second = rows[2][hops[HopTable.SecondHeader]] | rows[3][hops[HopTable.SecondHeader]];
        ulong lanes = (rows[5][hops[HopTable.LastHeader]] | rows[6][hops[HopTable.LastHeader]]) & (second | second >> 1 | _topLanes);
        if (_headers == 2)
            return lanes;
        ulong third = rows[0][hops[HopTable.ThirdHeader]] | rows[1][hops[HopTable.ThirdHeader]];
        return lanes & (_mayDrift ? third | third >> 1 | _topLanes : third);
    }

    /// <summary>After each hop, entry j holds the lanes that have met j free cells at most.</summary>
    private ulong WithMisses(ulong[][] rows, byte[] hops, ulong lanes)
    {
        ulong[] atMost = _atMost;
        int misses = _misses;
        for (int level = 0; level <= misses; level++)
            atMost[level] = lanes;
        for (int fragment = 0; fragment < _fragments && atMost[misses] != 0; fragment++)
        {
            ulong busy = rows[_firstRow + fragment][hops[fragment]];
            for (int level = misses; level > 0; level--)
                atMost[level] = atMost[level] & busy | atMost[level - 1];
            atMost[0] &= busy;
        }

        return atMost[misses];
    }
}
