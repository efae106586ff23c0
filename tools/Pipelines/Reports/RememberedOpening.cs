using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>Keeps the first samples of a pipe, which cannot be opened again, so that they can be read twice.</summary>
internal sealed class RememberedOpening(IIqSource pipe)
{
    // That is 256 MB, which only a recording of over a million samples a second reaches.
    private const int MostSamples = 1 << 25;
    private const double MostSeconds = 30;
    private const int BlockSamples = 1 << 14;

    private readonly IIqSource _pipe = pipe;
    private readonly List<(float[] I, float[] Q)> _blocks = [];
    private long _samples;

    /// <summary>The recording from its start, which seems to end where no more of it can be kept.</summary>
    public IIqSource Opening() => new Cursor(this, goesOn: false);

    /// <summary>The whole recording. It can be read once, and after every <see cref="Opening"/>.</summary>
    public IIqSource Whole() => new Cursor(this, goesOn: true);

    private bool RememberMore()
    {
        if (_samples >= Math.Min(MostSamples, MostSeconds * _pipe.SampleRate))
            return false;

        float[] i = new float[BlockSamples];
        float[] q = new float[BlockSamples];
        int count = _pipe.Read(i, q);
        if (count > 0)
            _blocks.Add((i[..count], q[..count]));
        _samples += count;
        return count > 0;
    }

    private sealed class Cursor(RememberedOpening memory, bool goesOn) : IIqSource
    {
        private int _block;
        private int _inBlock;

        public double SampleRate => memory._pipe.SampleRate;

        /// <summary>A reading that falls short means the end, so this goes on across blocks.</summary>
        public int Read(Span<float> i, Span<float> q)
        {
            int filled = 0;
            while (filled < i.Length)
            {
                int count = ReadSome(i[filled..], q[filled..]);
                if (count == 0)
                    break;
                filled += count;
            }

            return filled;
        }

        private int ReadSome(Span<float> i, Span<float> q)
        {
            if (_block == memory._blocks.Count)
            {
                if (goesOn)
                    return memory._pipe.Read(i, q);
                if (!memory.RememberMore())
                    return 0;
            }

            (float[] keptI, float[] keptQ) = memory._blocks[_block];
            int count = Math.Min(i.Length, keptI.Length - _inBlock);
            keptI.AsSpan(_inBlock, count).CopyTo(i);
            keptQ.AsSpan(_inBlock, count).CopyTo(q);
            _inBlock += count;
            if (_inBlock == keptI.Length)
            {
                _block++;
                _inBlock = 0;
            }

            return count;
        }
    }
}
