using OnboardDecoder.Hal;

namespace OnboardDecoder.VirtualBoard;

/// <summary>
/// A link on which a share of the bytes goes wrong, in both directions: half are lost, and half get a flipped bit.
/// </summary>
internal sealed class NoisyLink(ISerialLink line, double faultRate, int seed) : ISerialLink
{
    private readonly Random _random = new(seed);

    public int ReceiveBufferBytes => line.ReceiveBufferBytes;

    public int Read(byte[] buffer) => Spoil(buffer, line.Read(buffer));

    public int Write(byte[] buffer, int count)
    {
        // The firmware's own buffer must stay as it is.
        byte[] copy = buffer[..count];
        int kept = Spoil(copy, count);
        int unwritten = kept - line.Write(copy, kept);
        return count - unwritten;
    }

    /// <summary>Spoils bytes in place, and returns how many are left.</summary>
    private int Spoil(byte[] bytes, int count)
    {
        int kept = 0;
        for (int index = 0; index < count; index++)
        {
            double draw = _random.NextDouble();
            if (draw < faultRate / 2)
                continue;

            int flip = draw < faultRate ? 1 << _random.Next(8) : 0;
            bytes[kept] = (byte)(bytes[index] ^ flip);
            kept++;
        }

        return kept;
    }
}
