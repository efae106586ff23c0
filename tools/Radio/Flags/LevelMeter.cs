using System.Numerics;
using FftFlat;

namespace OnboardDecoder.Signals;

/// <summary>
/// The level in each column of one slot after another, from overlapping Hann-windowed spectra. A slot's level is a mean
/// of its spectra's levels, and not of their energies. A hop fills most of its spectra and keeps its strength, while
/// whatever touches only a few loses it: a click, a passing chirp, or the tail of the slot before.
/// </summary>
internal sealed class LevelMeter
{
    /// <summary>A slot is also reported in so many parts, for pictures.</summary>
    public const int PartsPerSlot = 5;

    // This makes a spectrum 4 bits long. One starts every 2 bits, so a slot of 50 bits has 25.
    private const int BinsPerColumn = 4;
    private const int SpectraPerPart = 5;

    // The middle of a slot counts most, so that a hop seldom sets the flags of two slots. An FPGA shifts by these.
    private const int TotalWeight = 64;
    private static readonly int[] WeightBySpectraFromEdge = [0, 1, 1, 2, 2, 2, 2, 4, 4, 4, 4, 4, 4];

    private readonly Baseband _baseband;
    private readonly FastFourierTransform _fft;
    private readonly double[] _window;
    private readonly Complex[] _spectrum;
    private readonly float[] _i;
    private readonly float[] _q;
    private readonly float[] _part;
    private readonly double[] _weightedLevels;
    private long _slot;

    public LevelMeter(Baseband baseband)
    {
        _baseband = baseband;
        int size = BinsPerColumn * baseband.Placement.SamplesPerBit;
        _fft = new FastFourierTransform(size);
        _window = HannWindow(size);
        _spectrum = new Complex[size];
        _i = new float[baseband.SamplesPerSlot + size];
        _q = new float[_i.Length];
        _part = new float[baseband.Placement.Columns];
        _weightedLevels = new double[_part.Length];
    }

    public Action<ReadOnlySpan<float>>? OnPart { get; init; }

    /// <summary>Gives the next slot. Returns false if the recording holds less than half of it.</summary>
    public bool Next(Span<int> levels)
    {
        long start = _slot * _baseband.SamplesPerSlot;
        _slot++;

        // Each window is centred on its own share of the slot, so the first begins before the slot does.
        int stride = _window.Length / 2;
        _baseband.Copy(start - stride / 2, _i, _q);
        if (_baseband.Length < start + _baseband.SamplesPerSlot / 2)
            return false;

        Array.Clear(_weightedLevels);
        for (int part = 0; part < PartsPerSlot; part++)
        {
            Array.Clear(_part);
            for (int spectrum = part * SpectraPerPart; spectrum < (part + 1) * SpectraPerPart; spectrum++)
            {
                Transform(spectrum * stride);
                AddSpectrum(WeightOf(spectrum));
            }

            OnPart?.Invoke(_part);
        }

        for (int column = 0; column < levels.Length; column++)
            levels[column] = (int)(_weightedLevels[column] / TotalWeight);
        return true;
    }

    private static int WeightOf(int spectrum)
    {
        const int LastSpectrum = PartsPerSlot * SpectraPerPart - 1;
        return WeightBySpectraFromEdge[Math.Min(spectrum, LastSpectrum - spectrum)];
    }

    /// <summary>It is divided by its length, so that energies do not grow with the size of the transform.</summary>
    private static double[] HannWindow(int size)
    {
        double[] window = new double[size];
        for (int index = 0; index < size; index++)
            window[index] = Math.Pow(double.SinPi((index + 0.5) / size), 2) / size;
        return window;
    }

    private void Transform(int firstSample)
    {
        for (int index = 0; index < _window.Length; index++)
        {
            double weight = _window[index];
            _spectrum[index] = new Complex(_i[firstSample + index] * weight, _q[firstSample + index] * weight);
        }

        _fft.Forward(_spectrum);
    }

    private void AddSpectrum(int weight)
    {
        for (int column = 0; column < _part.Length; column++)
        {
            double energy = EnergyIn(column);
            _part[column] += (float)energy;
            _weightedLevels[column] += weight * Level.Of(energy);
        }
    }

    private double EnergyIn(int column)
    {
        int columnAtZeroHertz = _part.Length / 2 - 1;
        int lowerEdge = (column - columnAtZeroHertz) * BinsPerColumn - BinsPerColumn / 2;
        int upperEdge = lowerEdge + BinsPerColumn;

        // The bins on a column's edges are shared with its neighbours.
        double energy = (PowerAt(lowerEdge) + PowerAt(upperEdge)) / 2;
        for (int bin = lowerEdge + 1; bin < upperEdge; bin++)
            energy += PowerAt(bin);
        return energy;
    }

    /// <summary>Negative bins wrap round to the spectrum's end. Its length is a power of two.</summary>
    private double PowerAt(int bin) => Vectors.Power(_spectrum[bin & (_spectrum.Length - 1)]);
}
