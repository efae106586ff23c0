using System.Numerics;
using FftFlat;

namespace OnboardDecoder.Signals;

/// <summary>The energy in each column of one slot after another, from overlapping Hann-windowed spectra.</summary>
internal sealed class CellEnergy
{
    /// <summary>A slot is also reported in so many parts, for pictures.</summary>
    public const int PartsPerSlot = 5;

    private const int BinsPerColumn = 8;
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
        _window =
        [
            .. Enumerable.Range(0, size).Select(index => Math.Pow(double.SinPi((index + 0.5) / size), 2) / size),
        ];
        _spectrum = new Complex[size];
        _i = new float[baseband.SamplesPerSlot + size];
        _q = new float[_i.Length];
        _part = new float[baseband.Placement.Columns];
    }

    public Action<ReadOnlySpan<float>>? OnPart { get; init; }

    /// <summary>Measures the next slot. Returns false if the recording holds less than half of it.</summary>
    public bool Next(Span<float> energies)
    {
        int hop = _baseband.SamplesPerSlot / (PartsPerSlot * SpectraPerPart);
        long start = _slot++ * _baseband.SamplesPerSlot;
        _baseband.Copy(start + (hop - _window.Length) / 2, _i, _q);
        energies.Clear();
        if (_baseband.Length < start + _baseband.SamplesPerSlot / 2)
            return false;
        for (int part = 0; part < PartsPerSlot; part++)
        {
            Array.Clear(_part);
            for (int spectrum = 0; spectrum < SpectraPerPart; spectrum++)
                AddSpectrum((part * SpectraPerPart + spectrum) * hop);
            OnPart?.Invoke(_part);
            Vectors.AddTo(energies, _part);
        }

        return true;
    }

    private void AddSpectrum(int first)
    {
        for (int index = 0; index < _window.Length; index++)
            _spectrum[index] = new Complex(_i[first + index] * _window[index], _q[first + index] * _window[index]);
        _fft.Forward(_spectrum);
        int mask = _spectrum.Length - 1;
        for (int column = 0; column < _part.Length; column++)
        {
            // The bins on a column's edges are shared with its neighbours.
            int lowest = (column - (_part.Length / 2 - 1)) * BinsPerColumn - BinsPerColumn / 2;
            double energy =
                (Vectors.Power(_spectrum[lowest & mask]) + Vectors.Power(_spectrum[lowest + BinsPerColumn & mask])) / 2;
            for (int bin = 1; bin < BinsPerColumn; bin++)
                energy += Vectors.Power(_spectrum[lowest + bin & mask]);
            _part[column] += (float)energy;
        }
    }
}
