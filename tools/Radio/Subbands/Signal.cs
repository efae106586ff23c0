using System.Numerics;
using System.Runtime.CompilerServices;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// A short run of complex samples, with arithmetic on the processor's vectors. Unless a method says otherwise, there
/// are four samples to a bit.
/// </summary>
/// <remarks>
/// The arrays are padded to whole vectors, so that no loop needs a tail. The padding means nothing. The methods that
/// run for every cell can write <c>into</c> a signal of the right length, and otherwise make a new one.
/// </remarks>
internal sealed class Signal(int length)
{
    public const int SamplesPerBit = 4;
    public const int SamplesPerSlot = SamplesPerBit * Units.FragmentBits;
    public const double SampleRate = SamplesPerBit * Units.BitsPerSecond;

    public int Length => length;

    public float[] I { get; } = Vectors.Padded(length);

    public float[] Q { get; } = Vectors.Padded(length);

    private static int Width => Vector<float>.Count;

    public Complex this[int index]
    {
        get => new(I[index], Q[index]);
        set
        {
            I[index] = (float)value.Real;
            Q[index] = (float)value.Imaginary;
        }
    }

    /// <summary>Unit phasors, whose phases are given in turns in a padded array.</summary>
    public static Signal FromTurns(float[] turns, int length)
    {
        var phasors = new Signal(length);
        for (int index = 0; index < length; index += Width)
            phasors.Store(index, Vectors.Turn(new Vector<float>(turns, index)));
        return phasors;
    }

    /// <summary>Phasors whose phase, n samples after the centre, is turns + step · n + bend · n² turns.</summary>
    public static Signal Chirp(int length, double centre, double turns, double step, double bend)
    {
        var chirp = new Signal(length);
        var phase = new Parabola(centre, turns, step, bend);
        for (int index = 0; index < length; index += Width)
            chirp.Store(index, Vectors.Turn(phase.At(index)));
        return chirp;
    }

    /// <summary>The signal moved up in frequency.</summary>
    /// <param name="centre">The sample at which it is moved by <paramref name="hertz"/> exactly.</param>
    /// <param name="drift">Hz/s.</param>
    /// <param name="turns">The phase that is added at the centre.</param>
    public Signal Moved(double centre, double hertz, double drift = 0, double turns = 0)
    {
        var moved = new Signal(length);
        var phase = new Parabola(centre, turns, hertz / SampleRate, drift / 2 / (SampleRate * SampleRate));
        for (int index = 0; index < length; index += Width)
        {
            (Vector<float> i, Vector<float> q) = Load(index);
            (Vector<float> cosine, Vector<float> sine) = Vectors.Turn(phase.At(index));
            moved.Store(index, (i * cosine - q * sine, i * sine + q * cosine));
        }

        return moved;
    }

    /// <summary>Each sample times the other signal's, which must be at least as long.</summary>
    public Signal Times(Signal other)
    {
        var product = new Signal(length);
        for (int index = 0; index < length; index += Width)
        {
            (Vector<float> i, Vector<float> q) = Load(index);
            (Vector<float> otherI, Vector<float> otherQ) = other.Load(index);
            product.Store(index, (i * otherI - q * otherQ, i * otherQ + q * otherI));
        }

        return product;
    }

    /// <summary>So many samples from <paramref name="first"/> on, times the conjugates of the other signal's.</summary>
    public Signal TimesConjugate(Signal other, int first, int count, Signal? into = null)
    {
        Signal product = into ?? new Signal(count);
        for (int index = 0; index < count; index += Width)
        {
            (Vector<float> i, Vector<float> q) = Load(first + index);
            (Vector<float> otherI, Vector<float> otherQ) = other.Load(index);
            product.Store(index, (i * otherI + q * otherQ, q * otherI - i * otherQ));
        }

        return product;
    }

    /// <summary>The sum of the samples from <paramref name="first"/> on, times the pattern's conjugates.</summary>
    public Complex Correlate(Signal pattern, int first = 0)
    {
        ReadOnlySpan<float> patternI = pattern.I.AsSpan(0, pattern.Length);
        ReadOnlySpan<float> patternQ = pattern.Q.AsSpan(0, pattern.Length);
        float real = Vectors.Dot(patternI, I.AsSpan(first)) + Vectors.Dot(patternQ, Q.AsSpan(first));
        float imaginary = Vectors.Dot(patternI, Q.AsSpan(first)) - Vectors.Dot(patternQ, I.AsSpan(first));
        return new Complex(real, imaginary);
    }

    /// <summary>Doubles each sample's phase, and keeps its amplitude.</summary>
    public Signal WithPhaseDoubled()
    {
        var doubled = new Signal(length);
        var tiny = new Vector<float>((float)Vectors.Tiny);
        for (int index = 0; index < length; index += Width)
        {
            (Vector<float> i, Vector<float> q) = Load(index);
            Vector<float> scale = Vector<float>.One / (Vector.SquareRoot(i * i + q * q) + tiny);
            doubled.Store(index, ((i * i - q * q) * scale, 2 * i * q * scale));
        }

        return doubled;
    }

    /// <summary>Each sample's power, in a padded array.</summary>
    public float[] Powers(float[]? into = null)
    {
        float[] powers = into ?? Vectors.Padded(length);
        for (int index = 0; index < length; index += Width)
        {
            (Vector<float> i, Vector<float> q) = Load(index);
            (i * i + q * q).CopyTo(powers, index);
        }

        return powers;
    }

    /// <summary>The sum of the samples' powers.</summary>
    public float Energy() => Energy(0, length);

    public float Energy(int first, int count)
    {
        ReadOnlySpan<float> i = I.AsSpan(first, count);
        ReadOnlySpan<float> q = Q.AsSpan(first, count);
        return Vectors.Dot(i, i) + Vectors.Dot(q, q);
    }

    /// <summary>One sample of each bit, from <paramref name="first"/> on.</summary>
    public Signal OncePerBit(int first, int count)
    {
        var picked = new Signal(count);
        for (int bit = 0; bit < count; bit++)
        {
            picked.I[bit] = I[first + bit * SamplesPerBit];
            picked.Q[bit] = Q[first + bit * SamplesPerBit];
        }

        return picked;
    }

    /// <summary>The output of a filter, without delay. The signal is taken to be 0 beyond its ends.</summary>
    public Signal Filtered(float[] taps, Signal? into = null)
    {
        into?.Clear();
        Signal output = into ?? new Signal(length);
        Vectors.AddFiltered(I.AsSpan(0, length), taps, gain: 1, output.I);
        Vectors.AddFiltered(Q.AsSpan(0, length), taps, gain: 1, output.Q);
        return output;
    }

    /// <inheritdoc cref="Filtered(float[], Signal)"/>
    public Signal Filtered(TunedFilter filter, Signal? into = null)
    {
        Signal output = Filtered(filter.Cosines, into);
        Vectors.AddFiltered(Q.AsSpan(0, length), filter.Sines, gain: 1, output.I);
        Vectors.AddFiltered(I.AsSpan(0, length), filter.Sines, gain: -1, output.Q);
        return output;
    }

    public void Clear()
    {
        Array.Clear(I);
        Array.Clear(Q);
    }

    /// <summary>Adds a multiple of another signal, which must be at least as long.</summary>
    public void Add(Signal other, Complex gain)
    {
        float real = (float)gain.Real;
        float imaginary = (float)gain.Imaginary;
        for (int index = 0; index < length; index += Width)
        {
            (Vector<float> i, Vector<float> q) = Load(index);
            (Vector<float> otherI, Vector<float> otherQ) = other.Load(index);
            Store(index, (i + otherI * real - otherQ * imaginary, q + otherQ * real + otherI * imaginary));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<float> I, Vector<float> Q) Load(int index) => (new(I, index), new(Q, index));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(int index, (Vector<float> I, Vector<float> Q) samples)
    {
        samples.I.CopyTo(I, index);
        samples.Q.CopyTo(Q, index);
    }

    /// <summary>The phase of a <see cref="Chirp"/>, in turns.</summary>
    private readonly struct Parabola(double centre, double turns, double step, double bend)
    {
        private readonly float _centre = (float)centre;
        private readonly float _turns = (float)(turns - Math.Floor(turns));
        private readonly float _step = (float)step;
        private readonly float _bend = (float)bend;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<float> At(int firstSample)
        {
            Vector<float> fromCentre = Vector<float>.Indices + new Vector<float>(firstSample - _centre);
            Vector<float> meanStep = new Vector<float>(_step) + fromCentre * _bend;
            return new Vector<float>(_turns) + meanStep * fromCentre;
        }
    }
}
