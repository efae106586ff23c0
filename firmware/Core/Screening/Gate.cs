namespace OnboardDecoder.Firmware;

/// <summary>
/// The first test of every guess in real air, and so the loop that runs most. It looks at six cells that every frame
/// fills, and passes the few words with a lane left to <see cref="Confirmation"/>.
/// </summary>
/// <remarks>
/// With the <see cref="GateRows"/>, a sequence's hops are read once for six banks, and a cell costs four instructions.
/// <see cref="Run"/> is unrolled over the banks for that reason, and ScreenTests holds it against a plain screen that
/// tests one guess at a time.
/// </remarks>
internal sealed class Gate(HopTable table, GateRows gateRows, Confirmation confirmation)
{
    /// <summary>
    /// Tests a range of sequences in the loaded banks, until the slot's allowance is spent. Returns the first sequence
    /// that was not tested. The tests are a to f, and the digit is the bank. A strict gate wants all six cells busy. A
    /// forgiving one wants two of the pairs ab, cd and ef, and so passes every lane with one free cell.
    /// </summary>
    internal int Run(int sequence, int end, bool forgives)
    {
        GateRows loaded = gateRows;
        ulong[][] rows = loaded.Rows;
        int[] hop = loaded.Hops;
        int step = loaded.PositionsPerBank;

        // csharpier-ignore-start
        ulong[] a0 = rows[0], b0 = rows[1], c0 = rows[2], d0 = rows[3];
        ulong[] a1 = rows[4], b1 = rows[5], c1 = rows[6], d1 = rows[7];
        ulong[] a2 = rows[8], b2 = rows[9], c2 = rows[10], d2 = rows[11];
        ulong[] e0 = rows[12], f0 = rows[13];
        int hopA = hop[0], hopB = hop[1], hopC = hop[2], hopD = hop[3], hopE = hop[4], hopF = hop[5];
        int shift0 = loaded.FirstBank * step, shift1 = shift0 + step, shift2 = shift1 + step;
        int shift3 = shift2 + step, shift4 = shift3 + step, shift5 = shift4 + step;
        // csharpier-ignore-end

        byte[][] sequences = table.Rows;
        Confirmation next = confirmation;
        int threeBanks = GateRows.CopiedBanks * step;
        bool hasOneBank = loaded.Banks == 1;
        bool hasThreeBanks = loaded.Banks <= GateRows.CopiedBanks;
        for (; sequence < end; sequence++)
        {
            byte[] hops = sequences[sequence];
            int a = hops[hopA];
            int b = hops[hopB];
            int c = hops[hopC];
            int d = hops[hopD];
            ulong lanes;
            if (forgives)
            {
                ulong ab = a0[a] & b0[b];
                ulong cd = c0[c] & d0[d];
                if ((ab | cd) != 0)
                {
                    lanes = (ab & cd) | ((ab | cd) & f0[hops[hopF] + shift0]);
                    if (lanes != 0)
                    {
                        lanes &= (ab & cd) | e0[hops[hopE] + shift0];
                        if (lanes != 0 && !next.Test(sequence, hops, shift0, lanes))
                            return sequence;
                    }
                }

                if (hasOneBank)
                    continue;

                ab = a1[a] & b1[b];
                cd = c1[c] & d1[d];
                if ((ab | cd) != 0)
                {
                    lanes = (ab & cd) | ((ab | cd) & f0[hops[hopF] + shift1]);
                    if (lanes != 0)
                    {
                        lanes &= (ab & cd) | e0[hops[hopE] + shift1];
                        if (lanes != 0 && !next.Test(sequence, hops, shift1, lanes))
                            return sequence;
                    }
                }

                ab = a2[a] & b2[b];
                cd = c2[c] & d2[d];
                if ((ab | cd) != 0)
                {
                    lanes = (ab & cd) | ((ab | cd) & f0[hops[hopF] + shift2]);
                    if (lanes != 0)
                    {
                        lanes &= (ab & cd) | e0[hops[hopE] + shift2];
                        if (lanes != 0 && !next.Test(sequence, hops, shift2, lanes))
                            return sequence;
                    }
                }

                if (hasThreeBanks)
                    continue;

                a += threeBanks;
                b += threeBanks;
                c += threeBanks;
                d += threeBanks;
                ab = a0[a] & b0[b];
                cd = c0[c] & d0[d];
                if ((ab | cd) != 0)
                {
                    lanes = (ab & cd) | ((ab | cd) & f0[hops[hopF] + shift3]);
                    if (lanes != 0)
                    {
                        lanes &= (ab & cd) | e0[hops[hopE] + shift3];
                        if (lanes != 0 && !next.Test(sequence, hops, shift3, lanes))
                            return sequence;
                    }
                }

                ab = a1[a] & b1[b];
                cd = c1[c] & d1[d];
                if ((ab | cd) != 0)
                {
                    lanes = (ab & cd) | ((ab | cd) & f0[hops[hopF] + shift4]);
                    if (lanes != 0)
                    {
                        lanes &= (ab & cd) | e0[hops[hopE] + shift4];
                        if (lanes != 0 && !next.Test(sequence, hops, shift4, lanes))
                            return sequence;
                    }
                }

                ab = a2[a] & b2[b];
                cd = c2[c] & d2[d];
                if ((ab | cd) != 0)
                {
                    lanes = (ab & cd) | ((ab | cd) & f0[hops[hopF] + shift5]);
                    if (lanes != 0)
                    {
                        lanes &= (ab & cd) | e0[hops[hopE] + shift5];
                        if (lanes != 0 && !next.Test(sequence, hops, shift5, lanes))
                            return sequence;
                    }
                }

                continue;
            }

            lanes = a0[a] & b0[b] & c0[c] & d0[d];
            if (lanes != 0)
            {
                lanes &= e0[hops[hopE] + shift0] & f0[hops[hopF] + shift0];
                if (lanes != 0 && !next.Test(sequence, hops, shift0, lanes))
                    return sequence;
            }

            if (hasOneBank)
                continue;

            lanes = a1[a] & b1[b] & c1[c] & d1[d];
            if (lanes != 0)
            {
                lanes &= e0[hops[hopE] + shift1] & f0[hops[hopF] + shift1];
                if (lanes != 0 && !next.Test(sequence, hops, shift1, lanes))
                    return sequence;
            }

            lanes = a2[a] & b2[b] & c2[c] & d2[d];
            if (lanes != 0)
            {
                lanes &= e0[hops[hopE] + shift2] & f0[hops[hopF] + shift2];
                if (lanes != 0 && !next.Test(sequence, hops, shift2, lanes))
                    return sequence;
            }

            if (hasThreeBanks)
                continue;

            a += threeBanks;
            b += threeBanks;
            c += threeBanks;
            d += threeBanks;
            lanes = a0[a] & b0[b] & c0[c] & d0[d];
            if (lanes != 0)
            {
                lanes &= e0[hops[hopE] + shift3] & f0[hops[hopF] + shift3];
                if (lanes != 0 && !next.Test(sequence, hops, shift3, lanes))
                    return sequence;
            }

            lanes = a1[a] & b1[b] & c1[c] & d1[d];
            if (lanes != 0)
            {
                lanes &= e0[hops[hopE] + shift4] & f0[hops[hopF] + shift4];
                if (lanes != 0 && !next.Test(sequence, hops, shift4, lanes))
                    return sequence;
            }

            lanes = a2[a] & b2[b] & c2[c] & d2[d];
            if (lanes != 0)
            {
                lanes &= e0[hops[hopE] + shift5] & f0[hops[hopF] + shift5];
                if (lanes != 0 && !next.Test(sequence, hops, shift5, lanes))
                    return sequence;
            }
        }

        return sequence;
    }
}
