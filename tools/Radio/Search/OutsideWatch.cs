using System.Numerics;
using FftFlat;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>
/// Passes a recording on, and watches for bursts outside its channel. It takes one short spectrum in each slot, which
/// costs next to nothing and shows signals of about 15 dB and more.
/// </summary>
internal sealed class OutsideWatch : IIqSource
{
    // A burst's bin has this many times the median bin's power, which noise has once in 30 million.
    private const double AboveMedian = 25;

    // It also has this many times its own mean so far, which a steady carrier never has.
    private const double AboveItsMean = 8;

    // Images and spurs of the strongest signal stay below this share of it.
    private const double ShareOfStrongest = 0.005;

    // A frame lasts for more looks in a row than this, and noise does not.
    private const int LooksInARow = 3;

    // The median is taken over one bin in so many.
    private const int MedianStride = 8;

    // A hop at the guard's edge spills into the bins beyond it.
    private const double SpillHertz = 3000;

    private const int FewestBins = 64;
    private const int MostBins = 1 << 16;

    private readonly IIqSource _source;
    private readonly ChannelPlacement _placement;
    private readonly FastFourierTransform _transform;
    private readonly Complex[] _look;
    private readonly double[] _taper;
    private readonly double[] _powers;
    private readonly double[] _sums;
    private readonly long _samplesPerLook;
    private readonly Queue<double> _run = [];
    private long _position;
    private long _looks;

    public OutsideWatch(IIqSource source, ChannelPlacement placement)
    {
        _source = source;
        _placement = placement;
        uint columns = (uint)Math.Clamp(source.SampleRate / Units.ColumnHertz, FewestBins, MostBins);
        int bins = (int)BitOperations.RoundUpToPowerOf2(columns);
        _transform = new FastFourierTransform(bins);
        _look = new Complex[bins];
        _powers = new double[bins];
        _sums = new double[bins];
        _taper = [.. Enumerable.Range(0, bins).Select(sample => Math.Pow(double.SinPi((double)sample / bins), 2))];
        _samplesPerLook = Math.Max(bins, (long)(source.SampleRate * Units.SlotSeconds));
    }

    public double SampleRate => _source.SampleRate;

    /// <summary>When the first burst began, or null if there has been none.</summary>
    public double? FirstSeconds { get; private set; }

    /// <summary>Hz from the channel's centre to the lowest and the highest burst.</summary>
    public (double Lowest, double Highest) Hertz { get; private set; } = (double.MaxValue, double.MinValue);

    public int Read(Span<float> i, Span<float> q)
    {
        int count = _source.Read(i, q);
        long end = _position + count;
        while (_looks * _samplesPerLook < end)
        {
            long lookStart = _looks * _samplesPerLook;
            long lookEnd = lookStart + _look.Length;
            for (long sample = Math.Max(lookStart, _position); sample < Math.Min(lookEnd, end); sample++)
            {
                int inBlock = (int)(sample - _position);
                _look[sample - lookStart] = _taper[sample - lookStart] * new Complex(i[inBlock], q[inBlock]);
            }

            if (lookEnd > end)
                break;

            Note(StrongestBurst());
            _looks++;
        }

        _position = end;
        return count;
    }

    /// <summary>Its Hz from the channel's centre, or null if this look shows none outside the channel.</summary>
    private double? StrongestBurst()
    {
        _transform.Forward(_look);
        for (int bin = 0; bin < _powers.Length; bin++)
            _powers[bin] = Vectors.Power(_look[bin]);

        IEnumerable<int> someBins = Enumerable.Range(0, _powers.Length / MedianStride);
        double median = Vectors.Median(someBins.Select(index => _powers[index * MedianStride]));
        double toBeat = Math.Max(AboveMedian * median, ShareOfStrongest * _powers.Max());
        double halfWidthHertz = _placement.Columns * Units.ColumnHertz / 2 + SpillHertz;
        double? strongestHertz = null;
        for (int bin = 0; bin < _powers.Length; bin++)
        {
            double power = _powers[bin];
            bool isBurst = power > toBeat && power * _looks > AboveItsMean * _sums[bin];
            _sums[bin] += power;
            if (isBurst && Math.Abs(FromChannel(bin)) > halfWidthHertz)
            {
                toBeat = power;
                strongestHertz = FromChannel(bin);
            }
        }

        return strongestHertz;
    }

    private double FromChannel(int bin)
    {
        double hertz = Math.IEEERemainder(bin, _look.Length) * SampleRate / _look.Length;
        return (_placement.SwapIq ? -hertz : hertz) - _placement.OffsetHertz;
    }

    private void Note(double? burstHertz)
    {
        if (burstHertz is not double hertz)
        {
            _run.Clear();
            return;
        }

        _run.Enqueue(hertz);
        if (_run.Count < LooksInARow)
            return;

        FirstSeconds ??= (_looks + 1 - LooksInARow) * _samplesPerLook / SampleRate;
        Hertz = (Math.Min(Hertz.Lowest, _run.Min()), Math.Max(Hertz.Highest, _run.Max()));
        _run.Dequeue();
    }
}
