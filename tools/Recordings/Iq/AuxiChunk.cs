using System.Buffers.Binary;

namespace OnboardDecoder.Recordings;

/// <summary>The "auxi" chunk in which SDR#, HDSDR and SDRuno note where the receiver was tuned.</summary>
internal static class AuxiChunk
{
    // The frequency follows the times of the start and the end, which take 16 bytes each and begin with the year.
    private const int FrequencyAt = 32;
    private const int LatestYear = 9999;

    /// <summary>The tuned frequency, or null if the chunk holds none.</summary>
    public static double? TunedHertz(ReadOnlySpan<byte> chunk)
    {
        if (chunk.Length < FrequencyAt + sizeof(uint))
            return null;

        // Some programs put XML under the same name, with or without a byte-order mark.
        bool isText = chunk[0] == '<' || BinaryPrimitives.ReadUInt16LittleEndian(chunk) > LatestYear;
        uint hertz = BinaryPrimitives.ReadUInt32LittleEndian(chunk[FrequencyAt..]);
        return isText || hertz == 0 ? null : hertz;
    }
}
