using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>The channel at 0 Hz and at the working rate. It reads on as far as it is asked, and remembers the last few slots.</summary>
public sealed class Baseband
{
    private readonly IIqSource _source;
    private readonly float[] _i;
    private readonly float[] _q;
    private bool _hasEnded;

    public Baseband(IIqSource recording, ChannelPlacement placement, int rememberedSlots)
    {
        Placement = placement;
        _source = new Tuner(recording, placement);
        if (recording.SampleRate != placement.WorkingRate)
            _source = new Resampler(_source, placement.WorkingRate, placement.Columns / 2 * Units.ColumnHertz);
        _i = new float[rememberedSlots * SamplesPerSlot];
        _q = new float[_i.Length];
    }

    public ChannelPlacement Placement { get; }

    public int SamplesPerSlot => Units.FragmentBits * Placement.SamplesPerBit;

    /// <summary>The samples read so far.</summary>
    public long Length { get; private set; }

    /// <summary>Copies samples from <paramref name="first"/> on. Those before and after the recording are 0.</summary>
    public void Copy(long first, Span<float> i, Span<float> q)
    {
        while (!_hasEnded && Length < first + i.Length)
        {
            int at = (int)(Length % _i.Length),
                count = _source.Read(_i.AsSpan(at, SamplesPerSlot), _q.AsSpan(at, SamplesPerSlot));
            _hasEnded = count < SamplesPerSlot;
            Length += count;
        }

        if (Math.Max(first, 0) < Length - _i.Length)
            throw new InvalidOperationException("Those samples are no longer remembered.");
        i.Clear();
        q.Clear();
        for (long sample = Math.Max(first, 0), end = Math.Min(first + i.Length, Length); sample < end; )
        {
            int at = (int)(sample % _i.Length),
                count = (int)Math.Min(end - sample, _i.Length - at);
            _i.AsSpan(at, count).CopyTo(i[(int)(sample - first)..]);
            _q.AsSpan(at, count).CopyTo(q[(int)(sample - first)..]);
            sample += count;
        }
    }
}
