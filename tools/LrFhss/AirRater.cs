using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Ground;

/// <summary>
/// Gives each frame of real air its count of clean fragments, and says whether they are enough for its code rate. The
/// frames pass through in order of their slots, and only those that can still overlap one another are remembered.
/// </summary>
/// <param name="known">Frames whose headers the gateway decoded. They disturb others, but are not passed on.</param>
internal sealed class AirRater(DecoderSettings settings, IEnumerable<Frame> known, Action<Frame> output)
{
    /// <summary>
    /// A frame waits for those that begin up to so many slots after it. Waiting for all that could overlap it would
    /// hold live rows back for some 40 slots, and predicts little better.
    /// </summary>
    public const int LookAheadSlots = 16;

    private readonly AirCells _cells = new(new HopMap(settings));
    private readonly Queue<Frame> _knownToCome = new(known.Order());
    private readonly Queue<Frame> _waiting = new();
    private readonly Queue<Frame> _remembered = new();

    public void Add(Frame frame)
    {
        Reach(frame.Slot);
        Remember(frame);
        _waiting.Enqueue(frame);
    }

    /// <summary>Says that every frame that begins before this slot has been added.</summary>
    public void Reach(long slot)
    {
        while (_waiting.TryPeek(out Frame frame) && frame.Slot + LookAheadSlots < slot)
            output(Rate(_waiting.Dequeue()));
    }

    public void Finish() => Reach(long.MaxValue);

    private Frame Rate(Frame frame)
    {
        RememberKnownUpTo(frame.Slot + LookAheadSlots);
        ForgetThoseEndedBefore(frame.Slot);

        // A frame does not disturb itself.
        _cells.Remove(frame);
        int clean = _cells.CleanFragments(frame);
        _cells.Add(frame);

        var sentAs = new DecoderSettings { DataRate = (DataRate?)frame.DataRate ?? settings.DataRate };
        return frame.Rated(FrameFlags.OfClean(clean, frame.Fragments, sentAs.CodeRateThirds), clean);
    }

    private void Remember(Frame frame)
    {
        _cells.Add(frame);
        _remembered.Enqueue(frame);
    }

    private void RememberKnownUpTo(long slot)
    {
        // A list of known frames does not give their rates, which set how many headers they have.
        while (_knownToCome.TryPeek(out Frame frame) && frame.Slot <= slot)
            Remember(_knownToCome.Dequeue() with { DataRate = (byte)settings.DataRate });
    }

    private void ForgetThoseEndedBefore(long slot)
    {
        while (_remembered.TryPeek(out Frame frame) && frame.Slot + frame.Fragments < slot)
            _cells.Remove(_remembered.Dequeue());
    }
}
