namespace OnboardDecoder.Recordings;

/// <summary>A frame that was sent or found.</summary>
/// <param name="Slot">The row that holds most of the first payload fragment.</param>
/// <param name="Offset">Columns by which that fragment lies above its place on grid 0.</param>
public readonly record struct Frame(long Slot, int Sequence, int Offset, int Fragments) : IComparable<Frame>
{
    public int Channel { get; init; }

    public static bool operator <(Frame left, Frame right) => left.CompareTo(right) < 0;

    public static bool operator <=(Frame left, Frame right) => left.CompareTo(right) <= 0;

    public static bool operator >(Frame left, Frame right) => left.CompareTo(right) > 0;

    public static bool operator >=(Frame left, Frame right) => left.CompareTo(right) >= 0;

    public int CompareTo(Frame other) =>
        Slot != other.Slot ? Slot.CompareTo(other.Slot)
        : Channel != other.Channel ? Channel - other.Channel
        : Sequence != other.Sequence ? Sequence - other.Sequence
        : Offset != other.Offset ? Offset - other.Offset
        : Fragments - other.Fragments;
}
