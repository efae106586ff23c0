using System.Numerics;
using System.Runtime.InteropServices;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Ground;

/// <summary>Puts frames in order of their start, holding each only until no earlier one can still come.</summary>
/// <param name="window">The most slots from a frame's start to its report, both included.</param>
public sealed class FrameSorter(int window, Action<Frame> output)
{
    // A ring with a bucket for each start slot. Its length is a power of two, so that a mask finds the bucket.
    private readonly List<Frame>[] _bySlot = NewRing(window);
    private long _oldest;

    public void Add(Detections batch)
    {
        Reach(batch.Slot);
        foreach (ref readonly Frame frame in batch.Frames.AsSpan())
            BucketOf(frame.Slot).Add(frame);
    }

    /// <summary>Says that every packet from before this slot has been added.</summary>
    public void Reach(long slot) => ReleaseBefore(slot + 1 - window);

    public void Finish() => ReleaseBefore(long.MaxValue);

    private static List<Frame>[] NewRing(int slots)
    {
        var ring = new List<Frame>[BitOperations.RoundUpToPowerOf2((uint)slots)];
        for (int index = 0; index < ring.Length; index++)
            ring[index] = [];
        return ring;
    }

    /// <summary>The order of frames within a slot: by channel, then sequence, then offset.</summary>
    private static long Key(in Frame frame) => ((long)frame.Channel << 32) + (frame.Sequence << 16) + frame.Offset;

    /// <summary>Arranges frames so that they are in order from the returned index on, and round to it again.</summary>
    private static int OrderAsCircle(Span<Frame> frames)
    {
        // The matcher goes round the sequences, so the key usually falls only once, and no sorting is needed.
        int lowest = 0;
        int falls = 0;
        long previousKey = Key(in frames[^1]);
        for (int index = 0; index < frames.Length; index++)
        {
            long key = Key(in frames[index]);
            if (key < previousKey)
            {
                lowest = index;
                falls++;
            }

            previousKey = key;
        }

        if (falls <= 1)
            return lowest;

        frames.Sort();
        return 0;
    }

    private List<Frame> BucketOf(long slot) => _bySlot[slot & (_bySlot.Length - 1)];

    private void ReleaseBefore(long slot)
    {
        long end = Math.Min(slot, _oldest + _bySlot.Length);
        for (long waiting = _oldest; waiting < end; waiting++)
            Release(BucketOf(waiting));
        _oldest = slot;
    }

    private void Release(List<Frame> bucket)
    {
        if (bucket.Count == 0)
            return;

        Span<Frame> frames = CollectionsMarshal.AsSpan(bucket);
        int first = OrderAsCircle(frames);
        foreach (ref Frame frame in frames[first..])
            output(frame);
        foreach (ref Frame frame in frames[..first])
            output(frame);
        bucket.Clear();
    }
}
