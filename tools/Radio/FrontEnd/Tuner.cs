using System.Numerics;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>Swaps I and Q if asked, removes the receiver's DC spike, and moves the channel to 0 Hz.</summary>
internal sealed class Tuner(IIqSource source, ChannelPlacement placement) : IIqSource
{
    // Long against a fragment, so that one which crosses DC loses almost nothing.
    private const double DcSeconds = 0.25;

    private Complex? _dc;
    private double _turns;

    public double SampleRate => source.SampleRate;

    public int Read(Span<float> i, Span<float> q)
    {
        int count = placement.SwapIq ? source.Read(q, i) : source.Read(i, q);
        if (count == 0)
            return 0;
        Complex dc = _dc ?? Mean(i[..count], q[..count]),
            phasor = Vectors.Turn(_turns),
            step = Vectors.Turn(-placement.OffsetHertz / SampleRate);
        double rate = 1 / (DcSeconds * SampleRate);
        for (int index = 0; index < count; index++, phasor *= step)
        {
            Complex centred = new Complex(i[index], q[index]) - dc,
                tuned = centred * phasor;
            dc += rate * centred;
            (i[index], q[index]) = ((float)tuned.Real, (float)tuned.Imaginary);
        }

        _dc = dc;
        _turns = (_turns - count * placement.OffsetHertz / SampleRate) % 1;
        return count;
    }

    private static Complex Mean(ReadOnlySpan<float> i, ReadOnlySpan<float> q)
    {
        Complex sum = 0;
        for (int index = 0; index < i.Length; index++)
            sum += new Complex(i[index], q[index]);
        return sum / i.Length;
    }
}
