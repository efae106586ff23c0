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

    public override string ToString() =>
        $"slot {Slot}, sequence {Sequence}, offset {Offset}, {Fragments} fragments, channel {Channel}"
        + (Clean == null ? "" : $", {Clean} clean")
        + (Decodable == true ? ", decodable" : "")
        + (Certain == true ? ", certain" : "")
        + (ConfidencePercent == null ? "" : $", confidence {ConfidencePercent}%")
        + (DriftHertzPerSecond is null or 0 ? "" : $", drift {DriftHertzPerSecond} Hz/s")
        + (DataRate == null ? "" : $", DR{DataRate}");

    public int CompareTo(Frame other) =>
        Slot != other.Slot ? Slot.CompareTo(other.Slot)
        : Channel != other.Channel ? Channel - other.Channel
        : Sequence != other.Sequence ? Sequence - other.Sequence
        : Offset != other.Offset ? Offset - other.Offset
        : Fragments - other.Fragments;
}
