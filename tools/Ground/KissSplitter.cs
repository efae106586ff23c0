using OnboardDecoder.Firmware;

namespace OnboardDecoder.Ground;

/// <summary>Cuts a stream of bytes into KISS frames, sound or not, without undoing their escapes.</summary>
internal sealed class KissSplitter
{
    // More than the longest Space Packet with every byte escaped. Noise that is longer is cut short.
    private const int LongestFrameBytes = 140_000;

    private readonly List<byte> _content = [];

    /// <summary>The bytes of a frame that has not ended yet.</summary>
    public byte[] Unfinished => [.. _content];

    /// <summary>Returns the frames that end in this chunk, each with a frame end of its own on both sides.</summary>
    public List<byte[]> Split(ReadOnlySpan<byte> chunk)
    {
        List<byte[]> frames = [];
        foreach (byte value in chunk)
        {
            if (value != Packets.FrameEnd)
            {
                if (_content.Count < LongestFrameBytes)
                    _content.Add(value);
            }
            else if (_content.Count > 0)
            {
                frames.Add([Packets.FrameEnd, .. _content, Packets.FrameEnd]);
                _content.Clear();
            }
        }

        return frames;
    }
}
