using System.Numerics;
using FftFlat;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Finds what error is left in a frame's frequency, drift and stretch. It adds up the fragments' tone spectra along
/// every line of frequency against time, and takes the line with the highest peak.
/// </summary>
internal sealed class FrequencySearch
{
    /// <summary>Hz/s. Within a fragment, a drift that is wrong by half of this costs little.</summary>
    public const double ChirpStep = 100;

    // A fragment has 200 samples. Padding them with zeros puts several bins on a tone's peak.
    private const int FftSize = 512;

    // A bin's width at the carrier, 1.9 Hz. It is half that in the spectrum, because squaring doubles frequencies.
    private const double BinHertz = Dehopper.SampleRate / FftSize / 2;

    // Each tone lies half the bit rate from the centre.
    private const int ToneBins = FftSize / (2 * Dehopper.SamplesPerBit);

    // This reaches 150 Hz to each side, which is about two of the coarse search's steps.
    private const int SearchBins = 80;

    // The error of the receiver's sample clock that is tolerated: 60 ppm.
    private const double MaxStretch = 60e-6;

    private readonly FastFourierTransform _fft = new(FftSize);
    private readonly Complex[] _spectrum = new Complex[FftSize];
    private readonly float[] _sums = new float[2 * SearchBins + 1];

    /// <param name="squares">The fragments, cut by <paramref name="frame"/> and squared.</param>
    /// <param name="hopHertz">Each fragment's distance from the channel's centre.</param>
    /// <param name="leastDrift">With <paramref name="mostDrift"/>, the Hz/s between which the drift lies.</param>
    public Alignment Correct(
        Alignment frame,
        Complex[][] squares,
        double[] hopHertz,
        double leastDrift,
        double mostDrift
    )
    {
        // Lines pivot on the frame's middle. One step of drift moves its ends by a bin.
        double middleSeconds = squares.Length * Units.SlotSeconds / 2;
        double driftStep = BinHertz / middleSeconds;
        double[] stretches = StretchesToTry(hopHertz);

        Line best = default;
        double mostError = mostDrift - frame.Drift;
        for (double from = leastDrift - frame.Drift; from < mostError; from += ChirpStep)
        {
            // One set of spectra serves for all the drifts in a step.
            double to = Math.Min(from + ChirpStep, mostError);
            float[][] spectra = ToneSpectra(squares, (from + to) / 2);
            for (double drift = from; drift < to; drift += driftStep)
            {
                foreach (double stretch in stretches)
                {
                    AddAlongLine(spectra, hopHertz, middleSeconds, drift, stretch);
                    float peak = _sums.Max();
                    if (peak > best.Score)
                        best = new Line(peak, Array.IndexOf(_sums, peak) - SearchBins, drift, stretch);
                }
            }
        }

        return frame with
        {
            Hertz = frame.Hertz + best.MiddleBin * BinHertz - best.Drift * middleSeconds,
            Drift = frame.Drift + best.Drift,
            Stretch = frame.Stretch + best.Stretch,
        };
    }

    /// <summary>The place in a spectrum of a bin that may be negative, or past its end.</summary>
    private static int Wrap(int bin) => bin & (FftSize - 1);

    /// <summary>Each step moves the outermost hop by two bins, so the nearest stretch is a bin off at most.</summary>
    private static double[] StretchesToTry(double[] hopHertz)
    {
        double step = 2 * BinHertz / hopHertz.Max(Math.Abs);
        int stepsEachWay = (int)Math.Round(MaxStretch / step);
        return [.. Enumerable.Range(-stepsEachWay, 2 * stepsEachWay + 1).Select(steps => steps * step)];
    }

    /// <summary>What takes a drift out of a squared fragment, whose phase it bends by drift · t² turns.</summary>
    private static Complex[] Dechirp(double drift)
    {
        var chirp = new Complex[Dehopper.FragmentSamples];
        for (int index = 0; index < chirp.Length; index++)
        {
            double seconds = (index - chirp.Length / 2) / Dehopper.SampleRate;
            chirp[index] = Vectors.Turn(-drift * Math.Pow(seconds, 2));
        }

        return chirp;
    }

    /// <summary>Fills the sums: one for each frequency that a line of this drift and stretch may have.</summary>
    private void AddAlongLine(float[][] spectra, double[] hopHertz, double middleSeconds, double drift, double stretch)
    {
        Array.Clear(_sums);
        for (int fragment = 0; fragment < spectra.Length; fragment++)
        {
            double seconds = (fragment + 0.5) * Units.SlotSeconds - middleSeconds;
            double hertz = drift * seconds + stretch * hopHertz[fragment];
            int lowestBin = (int)Math.Round(hertz / BinHertz) - SearchBins;
            Vectors.AddTo(_sums, spectra[fragment].AsSpan(Wrap(lowestBin)));
        }
    }

    private float[][] ToneSpectra(Complex[][] squares, double drift)
    {
        Complex[] dechirp = Dechirp(drift);
        return Array.ConvertAll(squares, square => ToneSpectrum(square, dechirp));
    }

    /// <summary>
    /// For each carrier frequency, the share of a fragment's power that lies in the two tones. The spectrum stands
    /// twice in a row, so that a part of it can be read without wrapping.
    /// </summary>
    private float[] ToneSpectrum(Complex[] square, Complex[] dechirp)
    {
        Array.Clear(_spectrum);
        for (int index = 0; index < dechirp.Length; index++)
            _spectrum[index] = square[index] * dechirp[index];
        _fft.Forward(_spectrum);

        double power = square.Sum(Vectors.Power) + Vectors.Tiny;
        float[] shares = new float[2 * FftSize];
        for (int bin = 0; bin < FftSize; bin++)
        {
            double upper = Vectors.Power(_spectrum[Wrap(bin + ToneBins)]);
            double lower = Vectors.Power(_spectrum[Wrap(bin - ToneBins)]);
            shares[bin] = (float)((upper + lower) / power);
        }

        Array.Copy(shares, 0, shares, FftSize, FftSize);
        return shares;
    }

    /// <param name="MiddleBin">The error of the frequency in the middle of the frame.</param>
    private readonly record struct Line(float Score, int MiddleBin, double Drift, double Stretch);
}
