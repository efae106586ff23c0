using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>
/// The channel at 0 Hz and at the working rate. It reads on as far as it is asked, and remembers the last few slots.
/// </summary>
public sealed class Baseband
{
    private readonly IIqSource _source;
    private readonly ChannelPlacement? _placement;

    // These are rings: a sample lies at its number modulo their length, which is a whole number of slots.
    private readonly float[] _i;
    private readonly float[] _q;
    private bool _hasEnded;

    public Baseband(IIqSource recording, ChannelPlacement placement, int rememberedSlots)
        : this(recording, Band.Of(placement), rememberedSlots) => _placement = placement;

    internal Baseband(IIqSource recording, Band band, int rememberedSlots)
    {
        Band = band;
        _source = new Tuner(new SpikeBlanker(recording), band);
        if (recording.SampleRate != band.WorkingRate)
            _source = new Resampler(_source, band.WorkingRate, band.Columns / 2 * Units.ColumnHertz, band.IsWhole);
        _i = new float[rememberedSlots * SamplesPerSlot];
        _q = new float[_i.Length];
    }

    public ChannelPlacement Placement =>
        _placement ?? throw new InvalidOperationException("This baseband was made for a band, and not for a channel.");

    internal Band Band { get; }

    public int SamplesPerSlot => Units.FragmentBits * Band.SamplesPerBit;

    /// <summary>The samples read so far.</summary>
    public long Length { get; private set; }

    /// <summary>Copies samples from <paramref name="first"/> on. Those outside the recording are 0.</summary>
    public void Copy(long first, Span<float> i, Span<float> q)
    {
        while (!_hasEnded && Length < first + i.Length)
            ReadSlot();

        long sample = Math.Max(first, 0);
        if (sample < Length - _i.Length)
            throw new InvalidOperationException("Those samples are no longer remembered.");

        long end = Math.Min(first + i.Length, Length);
        if (end - sample < i.Length)
        {
            i.Clear();
            q.Clear();
        }

        while (sample < end)
        {
            int inRing = (int)(sample % _i.Length);
            int inOutput = (int)(sample - first);
            int count = (int)Math.Min(end - sample, _i.Length - inRing);
            _i.AsSpan(inRing, count).CopyTo(i[inOutput..]);
            _q.AsSpan(inRing, count).CopyTo(q[inOutput..]);
            sample += count;
        }
    }

    private void ReadSlot()
    {
        int inRing = (int)(Length % _i.Length);
        int count = _source.Read(_i.AsSpan(inRing, SamplesPerSlot), _q.AsSpan(inRing, SamplesPerSlot));
        _hasEnded = count < SamplesPerSlot;
        Length += count;
    }
}
