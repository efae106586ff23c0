using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>Changes the sample rate by any ratio, without delay, through a windowed sinc that is tabled at fractions of a sample.</summary>
internal sealed class Resampler : IIqSource
{
    private readonly IIqSource _source;
    private readonly float[][] _taps;
    private readonly int _half;
    private readonly float[] _i;
    private readonly float[] _q;
    private long _first;
    private int _count;
    private long _inputLength = long.MaxValue;
    private long _produced;

    /// <param name="passHertz">Everything within this of 0 Hz is kept, and nothing folds onto it.</param>
    public Resampler(IIqSource source, double sampleRate, double passHertz)
    {
        _source = source;
        SampleRate = sampleRate;
        double narrower = Math.Min(sampleRate, source.SampleRate),
            skirt = Math.Max(narrower - 2 * passHertz, 0.02 * narrower),
            cut = narrower / source.SampleRate;

        // A Blackman window needs 5.5 / skirt seconds, and rejects 74 dB. The phases keep timing errors near 60 dB down.
        _half = (int)Math.Ceiling(2.75 * source.SampleRate / skirt);
        int phases = (int)Math.Ceiling(1024 * cut);
        _taps =
        [
            .. Enumerable
                .Range(0, phases + 1)
                .Select(phase =>
                    Enumerable
                        .Range(1 - _half, 2 * _half)
                        .Select(tap =>
                        {
                            double x = tap - (double)phase / phases,
                                window = 0.42 + 0.5 * double.CosPi(x / _half) + 0.08 * double.CosPi(2 * x / _half);
                            return (float)(window * (x == 0 ? cut : double.SinPi(cut * x) / (Math.PI * x)));
                        })
                        .ToArray()
                ),
        ];
        _i = new float[(1 << 16) + 4 * _half];
        _q = new float[_i.Length];
        (_first, _count) = (-_half, _half);
    }

    public double SampleRate { get; }

    public int Read(Span<float> i, Span<float> q)
    {
        for (int done = 0; done < i.Length; done++, _produced++)
        {
            double time = _produced * _source.SampleRate / SampleRate;
            long whole = (long)time;
            if (whole + _half >= _first + _count)
                Refill(whole + 1 - _half);
            if (whole >= _inputLength)
                return done;
            float[] taps = _taps[(int)Math.Round((time - whole) * (_taps.Length - 1))];
            int start = (int)(whole + 1 - _half - _first);
            i[done] = Vectors.Dot(taps, _i.AsSpan(start));
            q[done] = Vectors.Dot(taps, _q.AsSpan(start));
        }

        return i.Length;
    }

    /// <summary>Keeps the input from <paramref name="first"/> on, and fills up with more, or with silence after its end.</summary>
    private void Refill(long first)
    {
        int kept = (int)(_first + _count - first);
        Array.Copy(_i, _count - kept, _i, 0, kept);
        Array.Copy(_q, _count - kept, _q, 0, kept);
        int filled = kept + _source.Read(_i.AsSpan(kept), _q.AsSpan(kept));
        if (filled < _i.Length)
            _inputLength = Math.Min(_inputLength, first + filled);
        _i.AsSpan(filled).Clear();
        _q.AsSpan(filled).Clear();
        (_first, _count) = (first, _i.Length);
    }
}
