namespace OnboardDecoder.Signals;

/// <summary>One sync word. It tests a suspect coherently, which also measures its time and frequency.</summary>
internal sealed class SyncWord(uint value)
{
    public const int Bits = 32;

    /// <summary>A suspect's frequency may be off by so much.</summary>
    public const double ReachHertz = 50;

    // Its time may be off by so many samples.
    private const int ReachSamples = 2;

    // Tuned: the share of the power that the sync word must explain. At 0 dB it explains a little over half.
    private const double LeastCoherence = 0.42;

    // A sync word that is a sample off keeps more than this share of its coherence.
    private const double ShareWhenMistimed = 0.85;

    // This much more is cut at each end, for the filters to settle and for the search in time.
    private const int MarginBits = 2;
    private const int MarginSamples = MarginBits * Signal.SamplesPerBit;

    // The matched filter's output for a clean sync word, at the boundaries inside it.
    private readonly Signal _cleanSymbols = Waveform
        .Of(new SentHop(Number: -1, HeaderCode.SyncBits(value)), firstBit: 0, Bits * Signal.SamplesPerBit)
        .Filtered(Filters.Matched)
        .OncePerBit(Signal.SamplesPerBit, Bits - 1);

    public uint Value => value;

    /// <summary>For each bit, 1 if it advances the phase and -1 if it turns it back.</summary>
    public float[] Signs { get; } = Array.ConvertAll(HeaderCode.SyncBits(value), bit => bit ? 1f : -1f);

    /// <summary>The sync word's exact place, or null if it is none.</summary>
    public HopPlace? Confirm(SubbandWindow window, HopPlace suspect)
    {
        Signal filtered = window.Cut(suspect.Widened(MarginBits)).Filtered(Filters.Matched);
        var tones = new Tone[2 * ReachSamples + 1];
        double[] coherences = new double[tones.Length];
        void MeasureAt(int delay)
        {
            int firstBoundary = MarginSamples + Signal.SamplesPerBit + delay - ReachSamples;
            Signal symbols = filtered.OncePerBit(firstBoundary, _cleanSymbols.Length);
            tones[delay] = ToneSearch.Strongest(symbols.TimesConjugate(_cleanSymbols, 0, symbols.Length), ReachHertz);
            double sum = tones[delay].Amplitude * symbols.Length;
            coherences[delay] = sum * sum / (symbols.Energy() * (double)_cleanSymbols.Energy() + double.Epsilon);
        }

        // Most suspects are far from passing, and a look at one time shows that.
        MeasureAt(ReachSamples);
        if (coherences[ReachSamples] < LeastCoherence * ShareWhenMistimed)
            return null;

        for (int distance = 1; distance <= ReachSamples; distance++)
        {
            MeasureAt(ReachSamples - distance);
            MeasureAt(ReachSamples + distance);
        }

        int best = Enumerable.Range(1, tones.Length - 2).MaxBy(delay => tones[delay].Amplitude);
        if (coherences[best] < LeastCoherence)
            return null;

        double between = Vectors.PeakBetween(
            tones[best - 1].Amplitude,
            tones[best].Amplitude,
            tones[best + 1].Amplitude
        );
        return suspect with
        {
            FirstBit = suspect.FirstBit + (best + between - ReachSamples) / Signal.SamplesPerBit,
            Hertz = suspect.Hertz + tones[best].Hertz,
        };
    }
}
