using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>A frame that a board has reported.</summary>
/// <param name="AsListed">In the board's own slots and columns.</param>
/// <param name="Shift">What takes those to the recording's.</param>
internal sealed record Report(Frame AsListed, Shift Shift)
{
    /// <summary>
    /// A report may be a slot and a column off. It has been rounded to whole ones, and so has its shift.
    /// </summary>
    public const int Reach = 2;

    public long Slot => AsListed.Slot - Shift.Slots;

    public Frame InRecording =>
        AsListed with
        {
            Slot = Slot,
            Offset = AsListed.Offset - Shift.Columns,
            Fragments = Math.Min(AsListed.Fragments, FrameLimits.MostFragments),
        };
}

/// <summary>How much higher a board's slots and offsets are than the same frames' in a recording.</summary>
internal readonly record struct Shift(long Slots, int Columns);
