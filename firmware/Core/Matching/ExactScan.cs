namespace OnboardDecoder.Firmware;

/// <summary>
/// Algorithm 1's inner loops, for all lanes at once. A lane survives while every hop so far was busy, and a sequence is
/// left as soon as none does. With the rows in locals and the hop indices constant, a hop costs six instructions and an
/// exit four, so the exits stand only where 64 lanes tend to die out between 10% and 60% occupancy.
/// </summary>
internal static class ExactScan
{
    internal const int UnrolledRows = 30;

    internal static void Run(ulong[][] rows, int fragments, HopTable table, int sequence, int end, CandidateStage stage)
    {
        byte[][] sequences = table.Rows;

        // csharpier-ignore-start
        ulong[] r0 = rows[0], r1 = rows[1], r2 = rows[2], r3 = rows[3], r4 = rows[4], r5 = rows[5], r6 = rows[6], r7 = rows[7];
        ulong[] r8 = rows[8], r9 = rows[9], r10 = rows[10], r11 = rows[11], r12 = rows[12], r13 = rows[13], r14 = rows[14];
        ulong[] r15 = rows[15], r16 = rows[16], r17 = rows[17], r18 = rows[18], r19 = rows[19], r20 = rows[20], r21 = rows[21];
        ulong[] r22 = rows[22], r23 = rows[23], r24 = rows[24], r25 = rows[25], r26 = rows[26], r27 = rows[27], r28 = rows[28];
        ulong[] r29 = rows[29];
        bool over9 = fragments > 9, over16 = fragments > 16, over23 = fragments > 23, over30 = fragments > UnrolledRows;
        // csharpier-ignore-end

        do
        {
            byte[] h = sequences[sequence];
            ulong lanes;
            if (
                (lanes = r0[h[0]] & r1[h[1]] & r2[h[2]] & r3[h[3]] & r4[h[4]]) == 0
                || (lanes &= r5[h[5]] & r6[h[6]] & r7[h[7]] & r8[h[8]]) == 0
            )
            {
                continue;
            }

            if (
                over9
                && (
                    (lanes &= r9[h[9]] & r10[h[10]]) == 0
                    || (lanes &= r11[h[11]] & r12[h[12]]) == 0
                    || (lanes &= r13[h[13]] & r14[h[14]] & r15[h[15]]) == 0
                )
            )
            {
                continue;
            }

            if (
                over16
                && (lanes &= r16[h[16]] & r17[h[17]] & r18[h[18]] & r19[h[19]] & r20[h[20]] & r21[h[21]] & r22[h[22]])
                    == 0
            )
            {
                continue;
            }

            if (
                over23
                && (lanes &= r23[h[23]] & r24[h[24]] & r25[h[25]] & r26[h[26]] & r27[h[27]] & r28[h[28]] & r29[h[29]])
                    == 0
            )
            {
                continue;
            }

            if (over30 && (lanes = Finish(rows, fragments, h, lanes)) == 0)
                continue;

            // A match on damaged hops is no frame.
            if (table.Repair(sequence, sequence) < 0)
                stage.Take(sequence, lanes);
        } while (++sequence < end);
    }

    private static ulong Finish(ulong[][] rows, int fragments, byte[] hops, ulong lanes)
    {
        int fragment = UnrolledRows;
        for (; fragment + 4 <= fragments && lanes != 0; fragment += 4)
        {
            lanes &=
                rows[fragment][hops[fragment]]
                & rows[fragment + 1][hops[fragment + 1]]
                & rows[fragment + 2][hops[fragment + 2]]
                & rows[fragment + 3][hops[fragment + 3]];
        }

        for (; fragment < fragments && lanes != 0; fragment++)
            lanes &= rows[fragment][hops[fragment]];
        return lanes;
    }
}
