namespace OnboardDecoder.Signals;

/// <summary>What known bits look like at 0 Hz, with an amplitude of 1.</summary>
internal static class Waveform
{
    /// <summary>The samples are 0 wherever the hop's carrier is off.</summary>
    /// <param name="firstBit">The time of the first sample, in bits after the start of the first bit.</param>
    public static Signal Of(SentHop hop, double firstBit, int samples)
    {
        bool[] bits = hop.LateEnd > 0 ? [.. hop.Bits, false] : hop.Bits;
        Signal waveform = Signal.FromTurns(Turns(bits, firstBit, samples), samples);
        double start = (hop.LateStart - firstBit) * Signal.SamplesPerBit;
        double end = (hop.Bits.Length + hop.LateEnd - firstBit) * Signal.SamplesPerBit;

        // A sample stands for half a sample's time to each side. At an edge, only a part of that has signal.
        for (int sample = 0; sample < Math.Min(samples, start + 1); sample++)
            waveform[sample] *= Math.Clamp(sample + 0.5 - start, 0, 1);
        for (int sample = Math.Max(0, (int)end); sample < samples; sample++)
            waveform[sample] *= Math.Clamp(end + 0.5 - sample, 0, 1);
        return waveform;
    }

    /// <summary>
    /// The phase at each sample. Only the present bit and its two neighbours are still moving it, and how far they
    /// have come is the same for samples that lie whole bits apart.
    /// </summary>
    private static float[] Turns(bool[] bits, double firstBit, int samples)
    {
        float[] turns = Vectors.Padded(samples);

        // Each bit's advance, after one empty place and before another.
        Span<float> advances = stackalloc float[bits.Length + 2];
        for (int bit = 0; bit < bits.Length; bit++)
            advances[bit + 1] = (float)(bits[bit] ? Gmsk.TurnsPerBit : -Gmsk.TurnsPerBit);

        for (int place = 0; place < Signal.SamplesPerBit; place++)
        {
            double time = firstBit + (double)place / Signal.SamplesPerBit;
            int bit = (int)Math.Floor(time);
            float ofLast = (float)Gmsk.ShareAdvanced(time - bit + 1);
            float ofPresent = (float)Gmsk.ShareAdvanced(time - bit);
            float ofNext = (float)Gmsk.ShareAdvanced(time - bit - 1);
            float finished = 0;
            for (int earlier = 0; earlier < Math.Min(bit, advances.Length); earlier++)
                finished += advances[earlier];

            for (int sample = place; sample < samples; sample += Signal.SamplesPerBit)
            {
                float last = AdvanceOf(advances, bit - 1);
                float moving =
                    ofLast * last + ofPresent * AdvanceOf(advances, bit) + ofNext * AdvanceOf(advances, bit + 1);
                turns[sample] = finished + moving;
                finished += last;
                bit++;
            }
        }

        return turns;
    }

    private static float AdvanceOf(ReadOnlySpan<float> advances, int bit) =>
        advances[Math.Clamp(bit + 1, 0, advances.Length - 1)];
}
