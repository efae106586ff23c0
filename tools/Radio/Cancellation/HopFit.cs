namespace OnboardDecoder.Signals;

/// <summary>How a hop whose bits are known differs from where its frame's alignment puts it.</summary>
/// <param name="PowerInBand">All the power near the hop's carrier, its own included.</param>
internal sealed record HopFit(double ErrorHertz, double ErrorBits, double Amplitude, double PowerInBand)
{
    // An aligned frame's hops are no further off than this.
    private const double ReachHertz = 10;

    private const int MarginBits = 1;
    private const int MarginSamples = MarginBits * Signal.SamplesPerBit;

    // The channel filter passes this share of a signal's power.
    private const double ShareInBand = 0.78;

    private static readonly float[] MeanOfABit = [0.25f, 0.25f, 0.25f, 0.25f];

    public static HopFit Measure(Dehopper dehopper, Alignment frame, SentHop hop)
    {
        int samples = hop.Bits.Length * Signal.SamplesPerBit;
        Signal cut = dehopper.Window.Cut(dehopper.PlaceOf(frame, hop).Widened(MarginBits));
        Signal clean = Waveform.Of(hop, firstBit: 0, samples);

        Signal withoutBits = cut.TimesConjugate(clean, MarginSamples, samples);
        Tone tone = ToneSearch.Strongest(withoutBits.Filtered(MeanOfABit).OncePerBit(1, hop.Bits.Length), ReachHertz);

        Signal tuned = clean.Moved(samples / 2.0, tone.Hertz);
        double early = Vectors.Amplitude(cut.Correlate(tuned, MarginSamples - 1));
        double onTime = Vectors.Amplitude(cut.Correlate(tuned, MarginSamples));
        double late = Vectors.Amplitude(cut.Correlate(tuned, MarginSamples + 1));
        double errorBits = Vectors.PeakBetween(early, onTime, late) / Signal.SamplesPerBit;

        double powerInBand = cut.Filtered(Filters.Channel).Energy(MarginSamples, samples) / samples / ShareInBand;
        return new HopFit(tone.Hertz, errorBits, onTime / samples, powerInBand);
    }
}
