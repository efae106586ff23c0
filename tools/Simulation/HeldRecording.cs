using OnboardDecoder.Recordings;

namespace OnboardDecoder.Simulation;

/// <summary>A synthetic recording in memory, so that several receivers can hear the same samples.</summary>
internal sealed class HeldRecording
{
    // The synthesiser holds every hop that lies in a block, so it is given one short block at a time.
    private const int BlockSamples = 1 << 16;

    public HeldRecording(IqSynthesiser source)
    {
        SampleRate = source.SampleRate;
        I = new float[source.Samples];
        Q = new float[source.Samples];
        for (int first = 0; first < I.Length; first += BlockSamples)
        {
            int count = Math.Min(BlockSamples, I.Length - first);
            source.Read(I.AsSpan(first, count), Q.AsSpan(first, count));
        }
    }

    public double SampleRate { get; }

    public float[] I { get; }

    public float[] Q { get; }

    public IIqSource FromTheStart() => new Cursor(this);

    private sealed class Cursor(HeldRecording recording) : IIqSource
    {
        private int _position;

        public double SampleRate => recording.SampleRate;

        public int Read(Span<float> i, Span<float> q)
        {
            int count = Math.Min(i.Length, recording.I.Length - _position);
            recording.I.AsSpan(_position, count).CopyTo(i);
            recording.Q.AsSpan(_position, count).CopyTo(q);
            _position += count;
            return count;
        }
    }
}
