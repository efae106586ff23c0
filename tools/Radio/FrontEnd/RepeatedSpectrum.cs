using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>
/// Doubles the sample rate by putting a zero after every sample. That leaves the recording's band as it is, and
/// repeats it above and below, so that a narrow recording has its own noise beside it in place of silence.
/// </summary>
internal sealed class RepeatedSpectrum(IIqSource source) : IIqSource
{
    private bool _owesZero;

    public double SampleRate => 2 * source.SampleRate;

    public int Read(Span<float> i, Span<float> q)
    {
        if (!_owesZero || i.IsEmpty)
            return ReadFromASample(i, q);

        i[0] = 0;
        q[0] = 0;
        return 1 + ReadFromASample(i[1..], q[1..]);
    }

    private int ReadFromASample(Span<float> i, Span<float> q)
    {
        int wanted = (i.Length + 1) / 2;
        int doubled = 2 * source.Read(i[..wanted], q[..wanted]);
        int count = Math.Min(doubled, i.Length);
        _owesZero = doubled > count;

        // Working from the end moves each sample before its place is overwritten.
        for (int index = count - 1; index > 0; index--)
        {
            bool isSample = index % 2 == 0;
            i[index] = isSample ? i[index / 2] : 0;
            q[index] = isSample ? q[index / 2] : 0;
        }

        return count;
    }
}
