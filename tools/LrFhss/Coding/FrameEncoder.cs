using OnboardDecoder.Firmware;

namespace OnboardDecoder.Signals;

/// <summary>A whole frame's bits on the air.</summary>
public static class FrameEncoder
{
    /// <summary>The headers and then the fragments, each after its guard bits.</summary>
    public static bool[] Encode(DataRate rate, int sequence, byte[] payload)
    {
        bool[] guard = new bool[PayloadCode.GuardBits];
        List<bool> bits = [];
        for (int headersToCome = rate.Headers() - 1; headersToCome >= 0; headersToCome--)
        {
            bits.AddRange(guard);
            bits.AddRange(HeaderCode.Encode(rate, sequence, payload.Length, headersToCome));
        }

        foreach (bool[] fragment in PayloadCode.Encode(rate, payload).Chunk(PayloadCode.CodedBitsInAFragment))
        {
            bits.AddRange(guard);
            bits.AddRange(fragment);
        }

        return [.. bits];
    }
}
