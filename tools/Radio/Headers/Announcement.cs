using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>A frame that a decoded header has made known.</summary>
/// <param name="Heard">That header, in whose middle the frequency is known best.</param>
/// <param name="Margin">Bits of evidence for the header.</param>
internal sealed record Announcement(Header Header, Alignment Place, HopPlace Heard, uint SyncWord, double Margin)
{
    // Two replicas of one header agree on their frame to within this.
    private const double SameBits = 2;
    private const double SameHertz = 150;

    // Noise passes for a header of this margin 65,536 times more seldom than for the weakest that is followed.
    private const double SureMargin = HeaderDecoder.RequiredMargin + 16;

    /// <summary>Whether the header can be believed even without its payload.</summary>
    public bool IsSure => Margin >= SureMargin;

    public double StartSlot => Place.Start / Units.FragmentBits;

    public double EndSlot => StartSlot + Header.Fragments;

    public bool IsOfSameFrame(Announcement other) =>
        Header == other.Header
        && Place.Layout == other.Place.Layout
        && Math.Abs(Place.Start - other.Place.Start) < SameBits
        && Math.Abs(Place.Hertz - other.Place.Hertz) < SameHertz;

    /// <summary>
    /// Whether both may stem from one frame. A spur repeats a header at another frequency, and dropped samples move
    /// its later replicas in time.
    /// </summary>
    public bool Echoes(Announcement other) =>
        Header == other.Header && Math.Abs(StartSlot - other.StartSlot) < FrameLimits.HeaderSlots;

    /// <summary>Whether a frame that decoded without a header is this one.</summary>
    public bool Describes(RecoveredFrame frame) =>
        frame.CodeRate == Header.CodeRate
        && frame.Payload.Length == Header.PayloadBytes
        && frame.Place.Layout == Place.Layout
        && frame.Place.Sequence == Header.Sequence
        && Math.Abs(Place.Start - frame.Place.Start) < SameBits;
}
