namespace OnboardDecoder.Tests;

/// <summary>A recording under another sample rate, with each value changed by its sample's number.</summary>
internal sealed class Altered(IIqSource source, double sampleRate, Func<long, float, float> change) : IIqSource
{
    private long _position;

    public double SampleRate => sampleRate;

    public int Read(Span<float> i, Span<float> q)
    {
        int count = source.Read(i, q);
        for (int index = 0; index < count; index++)
        {
            i[index] = change(_position, i[index]);
            q[index] = change(_position, q[index]);
            _position++;
        }

        return count;
    }
}
