namespace OnboardDecoder.Tests;

internal static class Deframing
{
    /// <summary>Feeds a whole chunk, and returns the packets that it completes.</summary>
    public static List<ushort[]> PacketsIn(this Deframer deframer, byte[] chunk)
    {
        List<ushort[]> found = [];
        int position = 0;
        while (position < chunk.Length)
        {
            int reached = deframer.Feed(chunk, position, chunk.Length);
            Assert.InRange(reached, position + 1, chunk.Length);
            position = reached;
            if (deframer.Words != 0)
                found.Add(deframer.Packet[..deframer.Words]);
        }

        return found;
    }
}
