using System.Numerics;
using System.Runtime.InteropServices;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Ground;

/// <summary>Puts frames in order of their start, holding each only until no earlier one can still come.</summary>
/// <param name="window">The most slots from a frame's start to its report, both included.</param>
public sealed class FrameSorter(int window, Action<Frame> output)
{
    private readonly List<Frame>[] _bySlot =
    [
        .. Enumerable.Range(0, (int)BitOperations.RoundUpToPowerOf2((uint)window)).Select(_ => new List<Frame>()),
    ];
    private long _oldest;

    public void Add(Detections batch)
    {
        Reach(batch.Slot);
        foreach (ref readonly Frame frame in batch.Frames.AsSpan())
            _bySlot[frame.Slot & (_bySlot.Length - 1)].Add(frame);
    }

    /// <summary>Says that every packet from before this slot has been added.</summary>
    public void Reach(long slot) => ReleaseBefore(slot + 1 - window);

    public void Finish() => ReleaseBefore(long.MaxValue);

    /// <summary>The order of frames within a slot.</summary>
    private static long Key(in Frame frame) => ((long)frame.Channel << 32) + (frame.Sequence << 16) + frame.Offset;

    private void ReleaseBefore(long slot)
    {
        for (long end = Math.Min(slot, _oldest + _bySlot.Length); _oldest < end; _oldest++)
            Release(_bySlot[_oldest & (_bySlot.Length - 1)]);
        _oldest = slot;
    }

    private void Release(List<Frame> bucket)
    {
        // The matcher goes round the sequences, so a slot's frames usually come in order from some point on.
        Span<Frame> frames = CollectionsMarshal.AsSpan(bucket);
        int first = 0,
            falls = 0;
        for (int index = 0; index < frames.Length; index++)
        {
            if (Key(in frames[index]) < Key(in frames[index == 0 ? frames.Length - 1 : index - 1]))
                (first, falls) = (index, falls + 1);
        }

        if (falls > 1)
        {
            frames.Sort();
            first = 0;
        }

        foreach (ref Frame frame in frames[first..])
            output(frame);
        foreach (ref Frame frame in frames[..first])
            output(frame);
        bucket.Clear();
    }
}
