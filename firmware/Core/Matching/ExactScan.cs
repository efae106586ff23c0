namespace OnboardDecoder.Firmware;

/// <summary>
/// Algorithm 1's inner loops, for all lanes at once. A lane survives while every hop so far was busy, and a sequence is
/// left as soon as none does. With the rows in locals and the hop indices constant, a hop costs six instructions and an
/// exit four, so the exits stand only where 64 lanes tend to die out between 10% and 60% occupancy.
/// </summary>
/// <remarks>
/// The loop is tuned. After each step, <c>lanes</c> holds exactly the lanes in which all hops so far were busy. A step
/// may run past the frame's end, where the rows are all ones. MatcherTests holds it against the plain Algorithm 1.
/// </remarks>
internal static class ExactScan
{
    internal const int UnrolledRows = 30;

    /// <summary>
    /// Tests one or more sequences, up to before <paramref name="end"/>, and hands their matches to the stage.
    /// </summary>
    internal static void Run(ulong[][] rows, int fragments, HopTable table, int sequence, int end, CandidateStage stage)
    {
        byte[][] sequences = table.Rows;

        // csharpier-ignore-start
        ulong[] r0 = rows[0], r1 = rows[1], r2 = rows[2], r3 = rows[3], r4 = rows[4];
        ulong[] r5 = rows[5], r6 = rows[6], r7 = rows[7], r8 = rows[8], r9 = rows[9];
        ulong[] r10 = rows[10], r11 = rows[11], r12 = rows[12], r13 = rows[13], r14 = rows[14];
        ulong[] r15 = rows[15], r16 = rows[16], r17 = rows[17], r18 = rows[18], r19 = rows[19];
        ulong[] r20 = rows[20], r21 = rows[21], r22 = rows[22], r23 = rows[23], r24 = rows[24];
        ulong[] r25 = rows[25], r26 = rows[26], r27 = rows[27], r28 = rows[28], r29 = rows[29];
        // csharpier-ignore-end

        bool over9 = fragments > 9;
        bool over16 = fragments > 16;
        bool over23 = fragments > 23;
        bool over30 = fragments > UnrolledRows;
        do
        {
            byte[] h = sequences[sequence];
            ulong lanes = r0[h[0]] & r1[h[1]] & r2[h[2]] & r3[h[3]] & r4[h[4]];
            if (lanes == 0)
                continue;
            lanes &= r5[h[5]] & r6[h[6]] & r7[h[7]] & r8[h[8]];
            if (lanes == 0)
                continue;

            if (over9)
            {
                lanes &= r9[h[9]] & r10[h[10]];
                if (lanes == 0)
                    continue;
                lanes &= r11[h[11]] & r12[h[12]];
                if (lanes == 0)
                    continue;
                lanes &= r13[h[13]] & r14[h[14]] & r15[h[15]];
                if (lanes == 0)
                    continue;
            }

            if (over16)
            {
                lanes &= r16[h[16]] & r17[h[17]] & r18[h[18]] & r19[h[19]] & r20[h[20]] & r21[h[21]] & r22[h[22]];
                if (lanes == 0)
                    continue;
            }

            if (over23)
            {
                lanes &= r23[h[23]] & r24[h[24]] & r25[h[25]] & r26[h[26]] & r27[h[27]] & r28[h[28]] & r29[h[29]];
                if (lanes == 0)
                    continue;
            }

            if (over30)
            {
                lanes = Finish(rows, fragments, h, lanes);
                if (lanes == 0)
                    continue;
            }

            // A match on damaged hops is no frame.
            if (table.Verify(sequence))
                stage.Take(sequence, lanes);
        } while (++sequence < end);
    }

    /// <summary>Tests the fragments past the unrolled ones, four at a time for as long as four are left.</summary>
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
