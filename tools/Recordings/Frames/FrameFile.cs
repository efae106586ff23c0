namespace OnboardDecoder.Recordings;

/// <summary>Reads a list of frames, as <see cref="FrameWriter"/> writes it in CSV.</summary>
public static class FrameFile
{
    public const int MaxFrames = 20_000_000;

    private const int MaxSequence = 511;

    private static readonly string[] Required = ["slot", "sequence", "offset", "fragments"];

    /// <param name="objection">Says why a frame is not acceptable, or returns null.</param>
    public static List<Frame> Read(InputFile file, Func<Frame, string?>? objection = null)
    {
        using var table = new NamedColumns(file, IsHeader, $"CSV with the columns {string.Join(',', Required)}");
        var columns = new FrameColumns(table);
        List<Frame> frames = [];
        while (table.Next(out ReadOnlySpan<char> line))
        {
            if (frames.Count == MaxFrames)
                throw table.Error($"the list is past the limit of {MaxFrames:N0} frames. Split it.");

            Frame frame = columns.Parse(line);
            if (objection?.Invoke(frame) is string cause)
                throw table.Error(cause);
            frames.Add(frame);
        }

        return frames;
    }

    private static bool IsHeader(string[] names) =>
        Required.All(name => names.Contains(name, StringComparer.OrdinalIgnoreCase));

    /// <summary>Where a frame's fields stand in a table. The channel may be absent.</summary>
    private sealed class FrameColumns(NamedColumns table)
    {
        private readonly int _slot = table.IndexOf("slot");
        private readonly int _sequence = table.IndexOf("sequence");
        private readonly int _offset = table.IndexOf("offset");
        private readonly int _fragments = table.IndexOf("fragments");
        private readonly int _channel = table.IndexOf("channel");

        public Frame Parse(ReadOnlySpan<char> line)
        {
            long slot = table.WholeNumber(line, _slot, 0, uint.MaxValue);
            int sequence = (int)table.WholeNumber(line, _sequence, 0, MaxSequence);
            int offset = (int)table.WholeNumber(line, _offset, short.MinValue, short.MaxValue);
            int fragments = (int)table.WholeNumber(line, _fragments, 1, byte.MaxValue);
            int channel = _channel < 0 ? 0 : (int)table.WholeNumber(line, _channel, 0, byte.MaxValue);
            return new Frame(slot, sequence, offset, fragments) { Channel = channel };
        }
    }
}
