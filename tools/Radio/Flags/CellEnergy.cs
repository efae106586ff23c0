using System.Numerics;
using FftFlat;

namespace OnboardDecoder.Signals;

/// <summary>The energy in each column of one slot after another, from overlapping Hann-windowed spectra.</summary>
internal sealed class CellEnergy : ICellEnergy
{
    /// <summary>A slot is also reported in so many parts, for pictures.</summary>
    public const int PartsPerSlot = 5;

    // This makes a spectrum 8 bits long: fine enough to keep columns apart, and short against a slot's 50 bits.
    private const int BinsPerColumn = 8;

    // Spectra then start 2.5 bits apart, so their windows overlap enough to weigh all samples alike.
    private const int SpectraPerPart = 4;

    private readonly Baseband _baseband;
    private readonly FastFourierTransform _fft;
    private readonly double[] _window;
    private readonly Complex[] _spectrum;
    private readonly float[] _i;
    private readonly float[] _q;
    private readonly float[] _part;
    private long _slot;

    public CellEnergy(Baseband baseband)
    {
        _baseband = baseband;
        int size = BinsPerColumn * baseband.Placement.SamplesPerBit;
        _fft = new FastFourierTransform(size);
        _window = HannWindow(size);
        _spectrum = new Complex[size];
        _i = new float[baseband.SamplesPerSlot + size];
        _q = new float[_i.Length];
        _part = new float[baseband.Placement.Columns];
    }

    public Action<ReadOnlySpan<float>>? OnPart { get; init; }

    public bool Next(Span<float> energies)
    {
        long start = _slot * _baseband.SamplesPerSlot;
        _slot++;

        // Each window is centred on its own share of the slot, so the first begins before the slot does.
        int stride = _baseband.SamplesPerSlot / (PartsPerSlot * SpectraPerPart);
        _baseband.Copy(start + (stride - _window.Length) / 2, _i, _q);
        energies.Clear();
        if (_baseband.Length < start + _baseband.SamplesPerSlot / 2)
            return false;

        for (int part = 0; part < PartsPerSlot; part++)
        {
            Array.Clear(_part);
            for (int spectrum = 0; spectrum < SpectraPerPart; spectrum++)
            {
                Transform((part * SpectraPerPart + spectrum) * stride);
                for (int column = 0; column < _part.Length; column++)
                    _part[column] += (float)EnergyIn(column);
            }

            OnPart?.Invoke(_part);
            Vectors.AddTo(energies, _part);
        }

        return true;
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
