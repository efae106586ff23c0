using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Ground;

public static class Rating
{
    /// <summary>The frame, with what its <see cref="FrameFlags"/> say is known.</summary>
    public static Frame Rated(this Frame frame, int flags, int clean)
    {
        bool Has(int flag) => (flags & flag) != 0;

        return frame with
        {
            Clean = Has(FrameFlags.HasClean) ? (byte)clean : null,
            Certain = Has(FrameFlags.HasCertain) ? Has(FrameFlags.Certain) : null,
            Decodable = Has(FrameFlags.HasDecodable) ? Has(FrameFlags.Decodable) : null,
        };
    }
}
