using System.Numerics;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>Swaps I and Q if asked, removes the receiver's DC spike, and moves the band to 0 Hz.</summary>
internal sealed class Tuner(IIqSource source, Band band) : IIqSource
{
    // Long against a fragment, so that one which crosses DC loses almost nothing.
    private const double DcSeconds = 0.25;

    // The running mean of the samples. It starts from the mean of the first block.
    private Complex? _dc;

    // The oscillator's phase. Each block starts afresh from it, so that rounding does not build up.
    private double _turns;

    public double SampleRate => source.SampleRate;

    public int Read(Span<float> i, Span<float> q)
    {
        int count = band.SwapIq ? source.Read(q, i) : source.Read(i, q);
        if (count == 0)
            return 0;

        (double dcI, double dcQ) = Parts(_dc ?? Mean(i[..count], q[..count]));
        double dcWeight = 1 / (DcSeconds * SampleRate);
        (double cosine, double sine) = Parts(Vectors.Turn(_turns));
        (double stepCosine, double stepSine) = Parts(Vectors.Turn(-band.OffsetHertz / SampleRate));
        for (int index = 0; index < count; index++)
        {
            // The products are written out, because each of Complex's operators may cost a call.
            double centredI = i[index] - dcI;
            double centredQ = q[index] - dcQ;
            dcI += dcWeight * centredI;
            dcQ += dcWeight * centredQ;

            i[index] = (float)(centredI * cosine - centredQ * sine);
            q[index] = (float)(centredQ * cosine + centredI * sine);
            (cosine, sine) = (cosine * stepCosine - sine * stepSine, sine * stepCosine + cosine * stepSine);
        }

        _dc = new Complex(dcI, dcQ);
        _turns = (_turns - count * band.OffsetHertz / SampleRate) % 1;
        return count;
    }

    private static (double Real, double Imaginary) Parts(Complex value) => (value.Real, value.Imaginary);

    private static Complex Mean(ReadOnlySpan<float> i, ReadOnlySpan<float> q)
    {
        Complex sum = 0;
        for (int index = 0; index < i.Length; index++)
            sum += new Complex(i[index], q[index]);
        return sum / i.Length;
    }
}
