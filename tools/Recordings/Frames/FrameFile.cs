namespace OnboardDecoder.Recordings;

/// <summary>Reads a list of frames, as <see cref="FrameWriter"/> writes it in CSV.</summary>
public static class FrameFile
{
    public const int MaxFrames = 20_000_000;

    private static readonly string[] Required = ["slot", "sequence", "offset", "fragments"];

    /// <param name="objection">Says why a frame is not acceptable, or returns null.</param>
    public static List<Frame> Read(InputFile file, Func<Frame, string?>? objection = null)
    {
        using var table = new NamedColumns(
            file,
            names => Required.All(name => names.Contains(name, StringComparer.OrdinalIgnoreCase)),
            $"CSV with the columns {string.Join(',', Required)}"
        );
        int[] columns = [.. Required.Select(table.IndexOf)];
        int channel = table.IndexOf("channel");
        List<Frame> frames = [];
        while (table.Next(out ReadOnlySpan<char> line))
        {
            if (frames.Count == MaxFrames)
                throw table.Error($"the list is past the limit of {MaxFrames:N0} frames. Split it.");
            var frame = new Frame(
                table.WholeNumber(line, columns[0], 0, uint.MaxValue),
                (int)table.WholeNumber(line, columns[1], 0, 511),
                (int)table.WholeNumber(line, columns[2], short.MinValue, short.MaxValue),
                (int)table.WholeNumber(line, columns[3], 1, byte.MaxValue)
            )
            {
                Channel = channel < 0 ? 0 : (int)table.WholeNumber(line, channel, 0, byte.MaxValue),
            };
            frames.Add(objection?.Invoke(frame) is string cause ? throw table.Error(cause) : frame);
        }

        return frames;
    }
}
