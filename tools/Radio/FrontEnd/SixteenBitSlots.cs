using System.Numerics;
using FftFlat;

namespace OnboardDecoder.Signals;

/// <summary>
/// A channel's samples as 16-bit integers, one slot after another, as a receiver with its gain set by hand would give
/// them. The gain is chosen once, from the first slots that are not silent, because any later change would be a step
/// that the recording does not hold.
/// </summary>
internal sealed class SixteenBitSlots(Baseband baseband)
{
    /// <summary>The slots from which the gain is chosen. The baseband must remember as many.</summary>
    public const int OpeningSlots = 4;

    // The rms of the noise in I and in Q. It leaves 63 dB above for signals, and 24 dB below for the noise to fall.
    private const double NoiseSteps = 16;

    // The most for the opening's largest sample. It decides the gain where there is little noise or none.
    private const double PeakSteps = short.MaxValue / 4.0;

    private const int SpectrumSize = 2048;

    private readonly float[] _i = new float[baseband.SamplesPerSlot];
    private readonly float[] _q = new float[baseband.SamplesPerSlot];
    private double? _gain;
    private long _start;

    public long ClippedSamples { get; private set; }

    /// <summary>
    /// Fills a slot's pairs of I and Q, with zeros past the recording's end. Says whether the slot counts as part of
    /// the recording, which it does if at least half of it is there.
    /// </summary>
    public bool Next(Span<short> pairs)
    {
        baseband.Copy(_start, _i, _q);
        if (_gain == null && !IsSilent(_i, _q))
            _gain = ChooseGain();

        double gain = _gain ?? 0;
        for (int index = 0; index < _i.Length; index++)
        {
            double i = Math.Round(gain * _i[index]);
            double q = Math.Round(gain * _q[index]);
            if (Math.Max(Math.Abs(i), Math.Abs(q)) > short.MaxValue)
                ClippedSamples++;
            pairs[2 * index] = Saturate(i);
            pairs[2 * index + 1] = Saturate(q);
        }

        bool exists = baseband.Length >= _start + _i.Length / 2;
        _start += _i.Length;
        return exists;
    }

    private static short Saturate(double value) => (short)Math.Clamp(value, -short.MaxValue, short.MaxValue);

    private static bool IsSilent(ReadOnlySpan<float> i, ReadOnlySpan<float> q) =>
        !i.ContainsAnyExcept(0f) && !q.ContainsAnyExcept(0f);

    private double ChooseGain()
    {
        float[] i = new float[OpeningSlots * _i.Length];
        float[] q = new float[i.Length];
        baseband.Copy(_start, i, q);

        double peak = i.Concat(q).Max(Math.Abs);
        return Math.Min(NoiseSteps / NoiseRms(i, q), PeakSteps / peak);
    }

    /// <summary>
    /// The median of the channel's spectra is the noise, however strong the signals that stand out of it.
    /// </summary>
    private double NoiseRms(float[] i, float[] q)
    {
        var fft = new FastFourierTransform(SpectrumSize);
        var spectrum = new Complex[SpectrumSize];
        int binsEachSide = baseband.Placement.Columns / 2 * SpectrumSize / baseband.Placement.SamplesPerBit;
        List<double> powers = [];
        for (int first = 0; first < i.Length; first += SpectrumSize)
        {
            if (IsSilent(i.AsSpan(first, SpectrumSize), q.AsSpan(first, SpectrumSize)))
                continue;

            for (int index = 0; index < SpectrumSize; index++)
                spectrum[index] = HannWeight(index) * new Complex(i[first + index], q[first + index]);
            fft.Forward(spectrum);
            powers.AddRange(spectrum[..binsEachSide].Concat(spectrum[^binsEachSide..]).Select(Vectors.Power));
        }

        // The power of noise in a bin is exponentially distributed, so its median is ln 2 of its mean.
        const double MeanSquareOfHann = 3.0 / 8;
        const int Components = 2;
        powers.Sort();
        double meanPower = powers[powers.Count / 2] / Math.Log(2);
        return Math.Sqrt(meanPower / (Components * MeanSquareOfHann * SpectrumSize));
    }

    private static double HannWeight(int index) => Math.Pow(double.SinPi((index + 0.5) / SpectrumSize), 2);
}
