using System.Numerics;

namespace OnboardDecoder.Signals;

/// <summary>
/// Finds frequency, drift and bit timing from the fragments alone. Squaring MSK strips its data and leaves two tones,
/// half the bit rate to each side of twice the carrier. Their place gives the frequency, and their phases the timing.
/// </summary>
internal sealed class FineSync(Dehopper dehopper, int maxDrift)
{
    // Doppler only lowers a frequency, but a transmitter's oscillator is allowed this many Hz/s either way.
    private const double OscillatorDrift = 50;

    // The second search looks this many Hz/s to each side of the first one's result.
    private const double SecondSearchReach = FrequencySearch.ChirpStep / 4;

    private readonly FrequencySearch _search = new();

    public Alignment Refine(Alignment frame, int fragments)
    {
        Alignment rough = FindFrequency(frame, fragments, -maxDrift - OscillatorDrift, OscillatorDrift);

        // The filters are now centred on every fragment, so a second search sees cleaner tones.
        double leastDrift = rough.Drift - SecondSearchReach;
        double mostDrift = rough.Drift + SecondSearchReach;
        Alignment tuned = FindFrequency(rough, fragments, leastDrift, mostDrift);

        return tuned with
        {
            Start = tuned.Start + TimingErrorBits(tuned, fragments),
        };
    }

    /// <summary>The two tones of a squared fragment that is on frequency, and starts on a bit boundary.</summary>
    private static (Complex Upper, Complex Lower) Tones(ReadOnlySpan<Complex> squares)
    {
        const double TurnsPerBit = 0.5;
        Complex step = Vectors.Turn(TurnsPerBit / Dehopper.SamplesPerBit);
        Complex phasor = 1;
        Complex upper = 0;
        Complex lower = 0;
        foreach (Complex square in squares)
        {
            upper += square * Complex.Conjugate(phasor);
            lower += square * phasor;
            phasor *= step;
        }

        return (upper, lower);
    }

    /// <summary>Filters a cut, and doubles each sample's phase. Keeping the amplitude tempers collisions.</summary>
    private static Complex[] Square(Complex[] cut)
    {
        Complex[] filtered = Filters.Apply(cut, Filters.Channel);
        return Array.ConvertAll(filtered, value => value * value / (Vectors.Amplitude(value) + Vectors.Tiny));
    }

    private Alignment FindFrequency(Alignment frame, int fragments, double leastDrift, double mostDrift)
    {
        Complex[][] squares = Array.ConvertAll(dehopper.Cut(frame, fragments, marginBits: 0), Square);
        double[] hopHertz = [.. Enumerable.Range(0, fragments).Select(hop => dehopper.HopHertz(frame.Sequence, hop))];
        return _search.Correct(frame, squares, hopHertz, leastDrift, mostDrift);
    }

    /// <summary>The tones are a bit rate apart, so their phases part by one turn for each bit of delay.</summary>
    private double TimingErrorBits(Alignment frame, int fragments)
    {
        Complex sum = 0;

        // A bit of margin lets the filter settle.
        foreach (Complex[] cut in dehopper.Cut(frame, fragments, marginBits: 1))
        {
            Complex[] squares = Square(cut);
            (Complex upper, Complex lower) = Tones(squares.AsSpan(Dehopper.SamplesPerBit, Dehopper.FragmentSamples));
            Complex difference = lower * Complex.Conjugate(upper);

            // Each fragment counts by its amplitude and not by its power, so that a collided one cannot dominate.
            sum += difference / Math.Sqrt(difference.Magnitude + double.Epsilon);
        }

        return sum.Phase / Math.Tau;
    }
}
