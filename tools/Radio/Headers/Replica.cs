using System.Collections.Concurrent;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>One copy of a header, demodulated but not yet decoded.</summary>
/// <param name="Soft">The log-likelihood ratios of its coded bits as sent, positive for 1.</param>
internal sealed record Replica(HopPlace Place, float[] Soft)
{
    // The sync word gives the frequency to within this.
    private const double ReachHertz = 5;

    // Hz/s. A drift that is wrong by half of this turns a header's ends by a twentieth of a turn.
    private const double DriftStep = 25;

    // The first and the last symbol each need a neighbour.
    private const int MarginBits = 2;

    // Doppler only lowers a frequency. So a rise, which is rare, must fit this many times better than any fall.
    private const double OddsAgainstRising = 1.15;

    // Every replica tries the same few drifts.
    private static readonly ConcurrentDictionary<double, Signal> Dechirps = [];

    public uint SyncValue { get; init; } = SyncWords.LoRaWan;

    /// <summary>Demodulates the header around a sync word.</summary>
    public static Replica Around(SubbandWindow window, SyncSearch.Sighting sighting, int maxDrift)
    {
        HopPlace syncWord = sighting.Place;
        var rough = new HopPlace(syncWord.FirstBit - HeaderCode.SyncWordAt, Units.HeaderBits, syncWord.Hertz, Drift: 0);
        HopPlace place = Tuned(window, rough, SearchRange.OfAnyDrift(ReachHertz, maxDrift));
        var symbols = new HopSymbols(
            HopSymbols.Unturned(window.Cut(place.Widened(MarginBits))),
            MarginBits,
            place.Bits
        );

        // The sync word was found, so it is the part of the header that is least likely to have collided.
        float amplitude = AmplitudeOfSyncWord(symbols);
        float noise = symbols.Errors(HeaderCode.SyncWordAt, SyncWord.Bits, amplitude).Average();

        Span<float> bits = stackalloc float[Units.HeaderBits - PayloadCode.GuardBits];
        symbols.WriteSoftBits(PayloadCode.GuardBits, amplitude, noise, bits);
        const int Half = HeaderCode.CodedBits / 2;
        return new Replica(place, [.. bits[..Half], .. bits[^Half..]]) { SyncValue = sighting.SyncWord };
    }

    /// <summary>
    /// Squaring the symbols strips their data, and leaves a tone at twice the error of the frequency.
    /// </summary>
    private static HopPlace Tuned(SubbandWindow window, HopPlace rough, SearchRange falling)
    {
        Signal doubled = HopSymbols.Unturned(window.Cut(rough)).WithPhaseDoubled();
        (Tone Tone, double Drift) best = BestDrift(doubled, falling.MostDrift, falling.LeastDrift);

        // No tone is stronger than the samples' mean amplitude, so a rise cannot beat a fall that fits well.
        double needed = OddsAgainstRising * best.Tone.Amplitude;
        if (needed * needed < doubled.Energy() / doubled.Length)
        {
            (Tone Tone, double Drift) rising = BestDrift(doubled, -falling.LeastDrift, falling.MostDrift + DriftStep);
            if (rising.Tone.Amplitude > needed)
                best = rising;
        }

        return rough with
        {
            Hertz = rough.Hertz + best.Tone.Hertz / 2,
            Drift = best.Drift,
        };
    }

    private static (Tone Tone, double Drift) BestDrift(Signal doubled, double most, double least)
    {
        (Tone Tone, double Drift) best = default;
        for (double drift = most; drift >= least; drift -= DriftStep)
        {
            Tone tone = ToneSearch.Strongest(doubled.Times(Dechirps.GetOrAdd(drift, Dechirp)), 2 * ReachHertz);
            if (tone.Amplitude > best.Tone.Amplitude)
                best = (tone, drift);
        }

        return best;
    }

    private static Signal Dechirp(double drift)
    {
        double bend = drift / (Units.BitsPerSecond * Units.BitsPerSecond);
        return Signal.Chirp(Units.HeaderBits, Units.HeaderBits / 2.0, turns: 0, step: 0, -bend);
    }

    private static float AmplitudeOfSyncWord(HopSymbols symbols)
    {
        float sum = 0;
        for (int bit = 0; bit < SyncWord.Bits; bit++)
            sum += Math.Abs(symbols.Level(HeaderCode.SyncWordAt + bit));
        return sum / SyncWord.Bits + (float)Vectors.Tiny;
    }
}
