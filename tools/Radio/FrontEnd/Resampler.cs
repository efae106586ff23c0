using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>
/// Changes the sample rate by any ratio, without delay, through a windowed sinc that is tabled at fractions of a
/// sample.
/// </summary>
internal sealed class Resampler : IIqSource
{
    // A Blackman window rejects 74 dB. Its length in seconds is this, over the Hz from pass band to stop band.
    private const double BlackmanWidth = 5.5;

    // The narrowest skirt, as a share of the lower rate. It bounds the filter where the channel fills the recording.
    private const double LeastSkirt = 0.02;

    // So many phases in a sample of the lower rate keep timing errors near 60 dB down.
    private const int PhasesPerSample = 1024;

    private const int BlockSamples = 1 << 16;

    private readonly IIqSource _source;
    private readonly float[][] _tapsByPhase;

    // The filter reaches so many input samples to each side.
    private readonly int _reach;

    // These hold _count samples of the input, from number _first on.
    private readonly float[] _i;
    private readonly float[] _q;
    private long _first;
    private int _count;

    private long _inputLength = long.MaxValue;
    private long _produced;

    /// <param name="passHertz">Everything within this of 0 Hz is kept, and nothing folds onto it.</param>
    /// <param name="keepsImages">Whether the input's spectrum may repeat beyond the pass band.</param>
    public Resampler(IIqSource source, double sampleRate, double passHertz, bool keepsImages = false)
    {
        _source = source;
        SampleRate = sampleRate;

        // Where all of the input is wanted, there is no room for a skirt inside it. Its images may then stay, as long
        // as they do not fold back onto it, and so only the new rate bounds the filter.
        double lowerRate = keepsImages ? sampleRate : Math.Min(sampleRate, source.SampleRate);
        double skirtHertz = Math.Max(lowerRate - 2 * passHertz, LeastSkirt * lowerRate);
        _reach = (int)Math.Ceiling(BlackmanWidth / 2 * source.SampleRate / skirtHertz);

        double bandwidth = lowerRate / source.SampleRate;
        int phases = (int)Math.Ceiling(PhasesPerSample * bandwidth);
        _tapsByPhase = new float[phases + 1][];
        for (int phase = 0; phase <= phases; phase++)
            _tapsByPhase[phase] = WindowedSinc(_reach, bandwidth, (double)phase / phases);

        // The buffers start with the silence before the recording.
        int filterLength = 2 * _reach;
        _i = new float[BlockSamples + 2 * filterLength];
        _q = new float[_i.Length];
        _first = -_reach;
        _count = _reach;
    }

    public double SampleRate { get; }

    public int Read(Span<float> i, Span<float> q)
    {
        for (int done = 0; done < i.Length; done++)
        {
            double inputTime = _produced * _source.SampleRate / SampleRate;
            long sampleBefore = (long)inputTime;
            long firstNeeded = sampleBefore + 1 - _reach;
            if (sampleBefore + _reach >= _first + _count)
                Refill(firstNeeded);
            if (sampleBefore >= _inputLength)
                return done;

            int phase = (int)Math.Round((inputTime - sampleBefore) * (_tapsByPhase.Length - 1));
            float[] taps = _tapsByPhase[phase];
            int start = (int)(firstNeeded - _first);
            i[done] = Vectors.Dot(taps, _i.AsSpan(start));
            q[done] = Vectors.Dot(taps, _q.AsSpan(start));
            _produced++;
        }

        return i.Length;
    }

    /// <param name="bandwidth">The share of the input's spectrum that passes.</param>
    /// <param name="fraction">How far the output lies from one input sample to the next.</param>
    private static float[] WindowedSinc(int reach, double bandwidth, double fraction)
    {
        float[] taps = new float[2 * reach];
        for (int tap = 0; tap < taps.Length; tap++)
        {
            double distance = tap + 1 - reach - fraction;
            double sinc = bandwidth * Vectors.Sinc(bandwidth * distance);
            taps[tap] = (float)(Vectors.Blackman(distance / reach) * sinc);
        }

        return taps;
    }

    /// <summary>Keeps the input from <paramref name="first"/> on, and fills up with more, or with silence.</summary>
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
        _first = first;
        _count = _i.Length;
    }
}
