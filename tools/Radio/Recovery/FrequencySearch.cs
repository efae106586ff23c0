using System.Numerics;
using FftFlat;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Finds what error is left in a frame's frequency, drift and stretch. It adds up the fragments' tone spectra along
/// every line of frequency against time, and takes the line with the highest peak.
/// </summary>
/// <param name="squares">The fragments, cut by the alignment that is to be corrected, and squared.</param>
/// <param name="hopHertz">Each fragment's distance from the channel's centre.</param>
internal sealed class FrequencySearch(Signal[] squares, double[] hopHertz, SearchRange range)
{
    /// <summary>Hz/s. Within a fragment, a drift that is wrong by half of this costs little.</summary>
    public const double ChirpStep = 200;

    // A fragment has 200 samples. Padding them with zeros puts several bins on a tone's peak.
    private const int FftSize = 512;

    // A bin's width at the carrier, 1.9 Hz. It is half that in the spectrum, because squaring doubles frequencies.
    private const double BinHertz = Signal.SampleRate / FftSize / 2;

    // Each tone lies half the bit rate from the centre.
    private const int ToneBins = FftSize / (2 * Signal.SamplesPerBit);

    // A short frame fits any stretch about as well as none. So the largest must fit better by this share.
    private const double StretchPenalty = 0.02;

    private static readonly ThreadLocal<FastFourierTransform> Transforms = new(() => new(FftSize));

    private readonly Complex[] _spectrum = new Complex[FftSize];

    // A sum for each frequency that a line may have in the frame's middle. They fill whole vectors on any processor.
    private readonly float[] _sums = new float[SumsFor(range.ReachHertz)];

    // Lines pivot on the frame's middle.
    private readonly double _middleSeconds = squares.Length * Units.SlotSeconds / 2;

    public Alignment Correct(Alignment frame)
    {
        // One step of drift moves the frame's ends by a bin.
        double driftStep = BinHertz / _middleSeconds;
        double[] stretches = StretchesToTry(frame.Stretch);

        Line best = new(Score: 0, MiddleBin: 0, Drift: 0, Stretch: 0);
        double mostError = range.MostDrift - frame.Drift;
        for (double from = range.LeastDrift - frame.Drift; from < mostError; from += ChirpStep)
        {
            // One set of spectra serves for all the drifts in a step.
            double to = Math.Min(from + ChirpStep, mostError);
            float[][] spectra = ToneSpectra((from + to) / 2);
            for (double drift = from + Math.Min(driftStep, to - from) / 2; drift < to; drift += driftStep)
            {
                foreach (double stretch in stretches)
                {
                    AddAlongLine(spectra, drift, stretch);
                    float peak = _sums.Max();
                    float score =
                        peak * (float)(1 - StretchPenalty * Math.Abs(frame.Stretch + stretch) / range.MostStretch);
                    if (score > best.Score)
                        best = new Line(score, Array.IndexOf(_sums, peak) - _sums.Length / 2, drift, stretch);
                }
            }
        }

        return frame with
        {
            Hertz = frame.Hertz + best.MiddleBin * BinHertz - best.Drift * _middleSeconds,
            Drift = frame.Drift + best.Drift,
            Stretch = frame.Stretch + best.Stretch,
        };
    }

    private static int SumsFor(double reachHertz)
    {
        const int WidestVector = 16;
        return WidestVector * (int)Math.Ceiling(2 * reachHertz / BinHertz / WidestVector);
    }

    /// <summary>The place in a spectrum of a bin that may be negative, or past its end.</summary>
    private static int Wrap(int bin) => bin & (FftSize - 1);

    /// <summary>Each step moves the outermost hop by two bins, so the nearest stretch is a bin off at most.</summary>
    private double[] StretchesToTry(double present)
    {
        double step = 2 * BinHertz / Math.Max(hopHertz.Max(Math.Abs), Units.ColumnHertz);
        int stepsEachWay = (int)Math.Round(range.MostStretch / step);
        return [.. Enumerable.Range(-stepsEachWay, 2 * stepsEachWay + 1).Select(steps => steps * step - present)];
    }

    private void AddAlongLine(float[][] spectra, double drift, double stretch)
    {
        Array.Clear(_sums);
        for (int fragment = 0; fragment < spectra.Length; fragment++)
        {
            double seconds = (fragment + 0.5) * Units.SlotSeconds - _middleSeconds;
            double hertz = drift * seconds + stretch * hopHertz[fragment];
            int lowestBin = (int)Math.Round(hertz / BinHertz) - _sums.Length / 2;
            Vectors.AddTo(_sums, spectra[fragment].AsSpan(Wrap(lowestBin)));
        }
    }

    private float[][] ToneSpectra(double drift)
    {
        // A drift bends a squared fragment's phase by drift · t² turns.
        double bend = drift / (Signal.SampleRate * Signal.SampleRate);
        Signal dechirp = Signal.Chirp(Signal.SamplesPerSlot, Signal.SamplesPerSlot / 2, turns: 0, step: 0, -bend);
        return Array.ConvertAll(squares, square => ToneSpectrum(square.Times(dechirp)));
    }

    /// <summary>
    /// For each carrier frequency, the share of a fragment's power that lies in the two tones. The spectrum's start is
    /// repeated after its end, so that a part of it can be read without wrapping.
    /// </summary>
    private float[] ToneSpectrum(Signal square)
    {
        Array.Clear(_spectrum);
        for (int index = 0; index < square.Length; index++)
            _spectrum[index] = square[index];
        Transforms.Value!.Forward(_spectrum);

        double scale = 1 / (square.Energy() + Vectors.Tiny);
        float[] shares = new float[FftSize + _sums.Length];
        for (int bin = 0; bin < FftSize; bin++)
        {
            double upper = Vectors.Power(_spectrum[Wrap(bin + ToneBins)]);
            double lower = Vectors.Power(_spectrum[Wrap(bin - ToneBins)]);
            shares[bin] = (float)((upper + lower) * scale);
        }

        Array.Copy(shares, 0, shares, FftSize, _sums.Length);
        return shares;
    }

    /// <param name="MiddleBin">The error of the frequency in the middle of the frame.</param>
    private readonly record struct Line(float Score, int MiddleBin, double Drift, double Stretch);
}
