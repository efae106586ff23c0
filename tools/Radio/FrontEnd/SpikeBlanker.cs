using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>
/// Silences samples that are far stronger than those just before them. One such sample would otherwise cover the whole
/// channel, and linger in every running mean.
/// </summary>
internal sealed class SpikeBlanker(IIqSource source) : IIqSource
{
    // A spike is 30 dB above the mean power of about 64 samples. It counts for no more than that in the mean, so a
    // signal that really is so strong raises the mean within a few samples, and passes.
    private const float SpikeOverMean = 1000;
    private const float WeightOfNewSample = 1f / 64;

    // Digital silence must not bring the mean to zero, from which it could not rise.
    private const float LeastPower = 1e-30f;

    private float _meanPower = LeastPower;

    public double SampleRate => source.SampleRate;

    public int Read(Span<float> i, Span<float> q)
    {
        int count = source.Read(i, q);
        float mean = _meanPower;
        for (int sample = 0; sample < count; sample++)
        {
            float power = i[sample] * i[sample] + q[sample] * q[sample] + LeastPower;
            if (power > SpikeOverMean * mean)
            {
                i[sample] = 0;
                q[sample] = 0;
                power = SpikeOverMean * mean;
            }

            mean += WeightOfNewSample * (power - mean);
        }

        _meanPower = mean;
        return count;
    }
}
