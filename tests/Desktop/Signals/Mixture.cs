namespace OnboardDecoder.Tests;

/// <summary>Samples in memory, to which signals can be added.</summary>
internal sealed class Mixture(double sampleRate, int samples) : IIqSource
{
    private int _position;

    public double SampleRate => sampleRate;

    public float[] I { get; } = new float[samples];

    public float[] Q { get; } = new float[samples];

    public static Mixture Of(IqSynthesiser recording)
    {
        var mixture = new Mixture(recording.SampleRate, (int)recording.Samples);
        recording.Read(mixture.I, mixture.Q);
        return mixture;
    }

    public void Add(int sample, System.Numerics.Complex value)
    {
        I[sample] += (float)value.Real;
        Q[sample] += (float)value.Imaginary;
    }

    public Mixture Rewound()
    {
        _position = 0;
        return this;
    }

    public int Read(Span<float> i, Span<float> q)
    {
        int count = Math.Min(i.Length, samples - _position);
        I.AsSpan(_position, count).CopyTo(i);
        Q.AsSpan(_position, count).CopyTo(q);
        _position += count;
        return count;
    }
}
