namespace OnboardDecoder.Recordings;

/// <summary>A frame that was sent or found.</summary>
/// <param name="Slot">The row that holds most of the first payload fragment.</param>
/// <param name="Offset">Columns by which that fragment lies above its place on grid 0.</param>
public readonly record struct Frame(long Slot, int Sequence, int Offset, int Fragments) : IComparable<Frame>
{
    public int Channel { get; init; }

    /// <summary>Whether it is the only candidate on one of its cells, and so must have been sent.</summary>
    public bool? Certain { get; init; }

    /// <summary>Fragments that no other frame touches.</summary>
    public byte? Clean { get; init; }

    /// <summary>Whether those are enough for its code rate.</summary>
    public bool? Decodable { get; init; }

    public byte? ConfidencePercent { get; init; }

    public short? DriftHertzPerSecond { get; init; }

    /// <summary>Real air: the number of the data rate that it was sent at, or likelier was. DR8 is 8.</summary>
    public byte? DataRate { get; init; }

    /// <summary>The frame without what a method said of it.</summary>
    public Frame Unrated => new(Slot, Sequence, Offset, Fragments) { Channel = Channel };

    public static bool operator <(Frame left, Frame right) => left.CompareTo(right) < 0;

    public static bool operator <=(Frame left, Frame right) => left.CompareTo(right) <= 0;

    public static bool operator >(Frame left, Frame right) => left.CompareTo(right) > 0;

    public static bool operator >=(Frame left, Frame right) => left.CompareTo(right) >= 0;

    public override string ToString()
    {
        string text = $"slot {Slot}, sequence {Sequence}, offset {Offset}, {Fragments} fragments, channel {Channel}";
        if (Clean != null)
            text += $", {Clean} clean";
        if (Decodable == true)
            text += ", decodable";
        if (Certain == true)
            text += ", certain";
        if (ConfidencePercent != null)
            text += $", confidence {ConfidencePercent}%";
        if (DriftHertzPerSecond is not (null or 0))
            text += $", drift {DriftHertzPerSecond} Hz/s";
        if (DataRate != null)
            text += $", DR{DataRate}";
        return text;
    }

    /// <summary>Orders frames by time, and then by place. What a method said of them does not count.</summary>
    public int CompareTo(Frame other)
    {
        if (Slot != other.Slot)
            return Slot.CompareTo(other.Slot);
        if (Channel != other.Channel)
            return Channel - other.Channel;
        if (Sequence != other.Sequence)
            return Sequence - other.Sequence;
        if (Offset != other.Offset)
            return Offset - other.Offset;
        return Fragments - other.Fragments;
    }
}
