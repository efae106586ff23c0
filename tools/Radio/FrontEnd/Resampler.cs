using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
    private readonly Vector<float>[][] _tapsByPhase;

    // Only where the rate of a whole recording is raised. Each is made when first needed, since round rates use few.
    private readonly RunFilter?[]? _runsByPhase;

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
    /// <param name="keepsImages">For a higher rate only: whether the spectrum may repeat beyond the pass band.</param>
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
        _tapsByPhase = new Vector<float>[phases + 1][];
        for (int phase = 0; phase <= phases; phase++)
            _tapsByPhase[phase] = InWholeVectors(WindowedSinc(_reach, bandwidth, (double)phase / phases));

        _runsByPhase = keepsImages ? new RunFilter[phases + 1] : null;

        // The buffers start with the silence before the recording.
        int filterLength = 2 * _reach;
        _i = Vectors.Padded(BlockSamples + 2 * filterLength);
        _q = new float[_i.Length];
        _first = -_reach;
        _count = _reach;
    }

    public double SampleRate { get; }

    public int Read(Span<float> i, Span<float> q)
    {
        double inputRate = _source.SampleRate;
        int lastPhase = _tapsByPhase.Length - 1;
        int done = 0;
        while (done < i.Length)
        {
            double inputTime = _produced * inputRate / SampleRate;
            long sampleBefore = double.ConvertToIntegerNative<long>(inputTime);
            long firstNeeded = sampleBefore + 1 - _reach;
            if (sampleBefore + _reach >= _first + _count)
                Refill(firstNeeded);
            if (sampleBefore >= _inputLength)
                return done;

            int phase = double.ConvertToIntegerNative<int>(Math.Round((inputTime - sampleBefore) * lastPhase));
            int start = (int)(firstNeeded - _first);
            int outputs = 1;
            if (_runsByPhase != null && HasRoomForARun(sampleBefore, i.Length - done))
            {
                RunFilter run = _runsByPhase[phase] ??= NewRunFilter((double)phase / lastPhase);
                run.Apply(_i.AsSpan(start), _q.AsSpan(start), i[done..], q[done..]);
                outputs = RunFilter.Outputs;
            }
            else
            {
                (i[done], q[done]) = Filter(_tapsByPhase[phase], start);
            }

            done += outputs;
            _produced += outputs;
        }

        return i.Length;
    }

    /// <summary>A run spans fewer inputs than it has outputs. They must all be in the buffers, and recorded.</summary>
    private bool HasRoomForARun(long sampleBefore, int outputsWanted)
    {
        long lastSample = sampleBefore + RunFilter.Outputs;
        return outputsWanted >= RunFilter.Outputs && lastSample + _reach < _first + _count && lastSample < _inputLength;
    }

    private RunFilter NewRunFilter(double fraction)
    {
        double bandwidth = SampleRate / _source.SampleRate;
        return new RunFilter(at => WindowedSinc(_reach, bandwidth, at), fraction, inputsPerOutput: 1 / bandwidth);
    }

    /// <summary>One output. I and Q share a pass over the taps, and zeros fill their last vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (float I, float Q) Filter(Vector<float>[] taps, int start)
    {
        // Slicing checks the bounds once for all the taps.
        ref float inputI = ref _i.AsSpan(start, taps.Length * Vector<float>.Count)[0];
        ref float inputQ = ref _q.AsSpan(start, taps.Length * Vector<float>.Count)[0];
        Vector<float> i = Vector<float>.Zero;
        Vector<float> q = Vector<float>.Zero;
        for (int index = 0; index < taps.Length; index++)
        {
            nuint offset = (nuint)(index * Vector<float>.Count);
            i = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref inputI, offset), taps[index], i);
            q = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref inputQ, offset), taps[index], q);
        }

        return (Vector.Sum(i), Vector.Sum(q));
    }

    private static Vector<float>[] InWholeVectors(float[] taps)
    {
        var vectors = new Vector<float>[(taps.Length + Vector<float>.Count - 1) / Vector<float>.Count];
        taps.CopyTo(MemoryMarshal.Cast<Vector<float>, float>(vectors.AsSpan()));
        return vectors;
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
        int capacity = _i.Length - Vector<float>.Count;
        int kept = (int)(_first + _count - first);
        Array.Copy(_i, _count - kept, _i, 0, kept);
        Array.Copy(_q, _count - kept, _q, 0, kept);
        int filled = kept + _source.Read(_i.AsSpan(kept..capacity), _q.AsSpan(kept..capacity));
        if (filled < capacity)
            _inputLength = Math.Min(_inputLength, first + filled);
        _i.AsSpan(filled).Clear();
        _q.AsSpan(filled).Clear();
        _first = first;
        _count = capacity;
    }
}
