using System.Numerics;
using FftFlat;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Finds frequency, drift and bit timing from the fragments alone. Squaring MSK strips its data and leaves two tones, half
/// the bit rate to each side of twice the carrier. Their place gives the frequency, and their phases give the timing.
/// </summary>
internal sealed class FineSync(Dehopper dehopper, int maxDrift)
{
    private const int FftSize = 512;
    private const double BinHertz = Dehopper.SampleRate / FftSize / 2;
    private const int ToneBins = FftSize / (2 * Dehopper.SamplesPerBit);
    private const int SearchBins = 80;

    // Within a fragment, a drift that is wrong by half of this costs little.
    private const double ChirpStep = 100;
    private const double DriftAllowance = 50;
    private const double MaxStretch = 60e-6;

    private readonly FastFourierTransform _fft = new(FftSize);

    /// <summary>The tones of a filtered fragment that is on frequency, as seen from sample <paramref name="first"/>, a bit boundary.</summary>
    public static (Complex Upper, Complex Lower) Tones(Complex[] fragment, int first)
    {
        Complex upper = 0,
            lower = 0,
            phasor = 1,
            turn = Vectors.Turn(0.5 / Dehopper.SamplesPerBit);
        for (int index = first; index < first + Dehopper.FragmentSamples; index++, phasor *= turn)
        {
            Complex square = Square(fragment[index]);
            upper += square * Complex.Conjugate(phasor);
            lower += square * phasor;
        }

        return (upper, lower);
    }

    public Alignment Refine(Alignment frame, int fragments)
    {
        frame = FindFrequency(frame, fragments, -maxDrift - DriftAllowance, DriftAllowance);

        // Again, now that the filters are centred on every fragment.
        frame = FindFrequency(frame, fragments, frame.Drift - ChirpStep / 4, frame.Drift + ChirpStep / 4);
        Complex timing = 0;
        foreach (Complex[] cut in dehopper.Cut(frame, fragments, 1))
        {
            (Complex upper, Complex lower) = Tones(Filters.Apply(cut, Filters.Channel), Dehopper.SamplesPerBit);
            Complex product = lower * Complex.Conjugate(upper);
            timing += product / Math.Sqrt(product.Magnitude + double.Epsilon);
        }

        return frame with
        {
            Start = frame.Start + timing.Phase / Math.Tau,
        };
    }

    /// <summary>Doubles the phase and keeps the amplitude, which tempers collisions.</summary>
    private static Complex Square(Complex value) => value * value / (Math.Sqrt(Vectors.Power(value)) + 1e-30);

    /// <summary>Adds the fragments' tone spectra along every line of frequency against time, and takes the best.</summary>
    private Alignment FindFrequency(Alignment frame, int fragments, double leastDrift, double mostDrift)
    {
        Complex[][] squares =
        [
            .. dehopper
                .Cut(frame, fragments, 0)
                .Select(cut => Filters.Apply(cut, Filters.Channel).Select(Square).ToArray()),
        ];
        double[] hops =
        [
            .. Enumerable.Range(0, fragments).Select(fragment => dehopper.HopHertz(frame.Sequence, fragment)),
        ];
        double middle = fragments * Units.SlotSeconds / 2,
            driftStep = BinHertz / middle,
            stretchStep = 2 * BinHertz / hops.Max(Math.Abs);
        int stretches = (int)Math.Round(MaxStretch / stretchStep);
        float[] sums = new float[2 * SearchBins + 1];
        (float Score, int Bin, double Drift, double Stretch) best = (0, SearchBins, 0, 0);
        for (double from = leastDrift - frame.Drift, end = mostDrift - frame.Drift; from < end; from += ChirpStep)
        {
            double to = Math.Min(from + ChirpStep, end);
            float[][] spectra = ToneSpectra(squares, (from + to) / 2);
            for (double drift = from; drift < to; drift += driftStep)
            {
                for (int step = -stretches; step <= stretches; step++)
                {
                    Array.Clear(sums);
                    for (int fragment = 0; fragment < fragments; fragment++)
                    {
                        double hertz =
                            drift * ((fragment + 0.5) * Units.SlotSeconds - middle)
                            + step * stretchStep * hops[fragment];
                        Vectors.AddTo(
                            sums,
                            spectra[fragment].AsSpan((int)Math.Round(hertz / BinHertz) - SearchBins & FftSize - 1)
                        );
                    }

                    float top = sums.Max();
                    if (top > best.Score)
                        best = (top, Array.IndexOf(sums, top), drift, step * stretchStep);
                }
            }
        }

        return frame with
        {
            Hertz = frame.Hertz + (best.Bin - SearchBins) * BinHertz - best.Drift * middle,
            Drift = frame.Drift + best.Drift,
            Stretch = frame.Stretch + best.Stretch,
        };
    }

    /// <summary>For each fragment and carrier frequency, the share of its power in the two tones. Each spectrum stands twice, so that a stretch of it needs no wrapping.</summary>
    private float[][] ToneSpectra(Complex[][] squares, double drift)
    {
        Complex[] chirp =
        [
            .. Enumerable
                .Range(-Dehopper.FragmentSamples / 2, Dehopper.FragmentSamples)
                .Select(index => Vectors.Turn(-drift * Math.Pow(index / Dehopper.SampleRate, 2))),
        ];
        var spectrum = new Complex[FftSize];
        return
        [
            .. squares.Select(square =>
            {
                Array.Clear(spectrum);
                for (int index = 0; index < chirp.Length; index++)
                    spectrum[index] = square[index] * chirp[index];
                _fft.Forward(spectrum);
                double power = square.Sum(Vectors.Power) + 1e-30;
                float[] shares = new float[2 * FftSize];
                for (int bin = 0; bin < FftSize; bin++)
                {
                    shares[bin] = shares[bin + FftSize] = (float)(
                        (
                            Vectors.Power(spectrum[bin + ToneBins & FftSize - 1])
                            + Vectors.Power(spectrum[bin - ToneBins & FftSize - 1])
                        ) / power
                    );
                }
                return shares;
            }),
        ];
    }
}
