using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>A frame that a decoded header has made known.</summary>
/// <param name="HeardAtBit">The middle of that header, where the frequency is known best.</param>
/// <param name="Margin">Bits of evidence for the header.</param>
internal sealed record Announcement(Header Header, Alignment Place, double HeardAtBit, double Margin)
{
    // Two replicas of one header agree on their frame to within this.
    private const double SameBits = 2;
    private const double SameHertz = 150;

    public double StartSlot => Place.Start / Units.FragmentBits;

    public double EndSlot => StartSlot + Header.Fragments;

    public bool IsOfSameFrame(Announcement other) =>
        Header == other.Header
        && Math.Abs(Place.Start - other.Place.Start) < SameBits
        && Math.Abs(Place.Hertz - other.Place.Hertz) < SameHertz;

    /// <summary>Whether a frame that decoded without a header is this one.</summary>
    public bool Describes(RecoveredFrame frame) =>
        frame.CodeRate == Header.CodeRate
        && frame.Payload.Length == Header.PayloadBytes
        && frame.Place.Sequence == Header.Sequence
        && Math.Abs(Place.Start - frame.Place.Start) < SameBits;
}
