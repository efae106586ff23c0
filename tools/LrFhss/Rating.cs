using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Ground;

public static class Rating
{
    /// <summary>The frame, with what its <see cref="FrameFlags"/> say is known.</summary>
    public static Frame Rated(this Frame frame, int flags, int clean) =>
        frame with
        {
            Clean = (flags & FrameFlags.HasClean) != 0 ? (byte)clean : null,
            Certain = (flags & FrameFlags.HasCertain) != 0 ? (flags & FrameFlags.Certain) != 0 : null,
            Decodable = (flags & FrameFlags.HasDecodable) != 0 ? (flags & FrameFlags.Decodable) != 0 : null,
        };
}
