using OnboardDecoder.Recordings;

namespace OnboardDecoder.Simulation;

/// <summary>A synthetic recording in memory, so that several receivers can hear the same samples.</summary>
internal sealed class HeldRecording
{
    // The synthesiser holds every hop that lies in a block, so it is given one short block at a time.
    private const int BlockSamples = 1 << 16;

    private readonly double _sampleRate;
    private readonly float[] _i;
    private readonly float[] _q;

    public HeldRecording(IqSynthesiser source)
    {
        _sampleRate = source.SampleRate;
        _i = new float[source.Samples];
        _q = new float[source.Samples];
        for (int first = 0; first < _i.Length; first += BlockSamples)
        {
            int count = Math.Min(BlockSamples, _i.Length - first);
            source.Read(_i.AsSpan(first, count), _q.AsSpan(first, count));
        }
    }

    public IIqSource FromTheStart() => new Cursor(this);

    private sealed class Cursor(HeldRecording recording) : IIqSource
    {
        private int _position;

        public double SampleRate => recording._sampleRate;

        public int Read(Span<float> i, Span<float> q)
        {
            int count = Math.Min(i.Length, recording._i.Length - _position);
            recording._i.AsSpan(_position, count).CopyTo(i);
            recording._q.AsSpan(_position, count).CopyTo(q);
            _position += count;
            return count;
        }
    }
}
