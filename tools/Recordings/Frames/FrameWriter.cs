using System.Globalization;

namespace OnboardDecoder.Recordings;

public enum FrameFormat
{
    Csv,
    Jsonl,
}

/// <summary>Writes frames as CSV or JSON Lines. What a method does not know is an empty cell, or null.</summary>
public sealed class FrameWriter
{
    private static readonly (string Name, Func<Frame, IConvertible?> Value)[] Fields =
    [
        ("slot", frame => frame.Slot),
        ("sequence", frame => frame.Sequence),
        ("offset", frame => frame.Offset),
        ("fragments", frame => frame.Fragments),
        ("channel", frame => frame.Channel),
        ("certain", frame => frame.Certain),
        ("clean_fragments", frame => frame.Clean),
        ("decodable", frame => frame.Decodable),
        ("confidence", frame => frame.ConfidencePercent / 100.0),
        ("drift", frame => frame.DriftHertzPerSecond),
        ("data_rate", frame => frame.DataRate is byte number ? $"DR{number}" : null),
    ];

    private readonly TextWriter _output;
    private readonly FrameFormat _format;
    private readonly bool _hasUtc;

    public FrameWriter(TextWriter output, FrameFormat format)
        : this(output, format, hasUtc: false) { }

    /// <param name="hasUtc">Whether each row ends with the time of the frame's first fragment.</param>
    internal FrameWriter(TextWriter output, FrameFormat format, bool hasUtc)
    {
        _hasUtc = hasUtc;
        _output = output;
        _format = format;
        if (format == FrameFormat.Csv)
            output.WriteLine(string.Join(',', CellsOf(default, null).Select(cell => cell.Name)));
    }

    public long Count { get; private set; }

    public static void WriteAll(IEnumerable<Frame> frames, TextWriter output)
    {
        var writer = new FrameWriter(output, FrameFormat.Csv);
        foreach (Frame frame in frames)
            writer.Write(frame);
    }

    public void Write(Frame frame) => Write(frame, utc: null);

    /// <summary>A time in ISO 8601, to the millisecond.</summary>
    internal static string? IsoText(DateTime? utc) =>
        utc?.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    internal void Write(Frame frame, DateTime? utc)
    {
        Count++;
        _output.WriteLine(_format == FrameFormat.Csv ? CsvRow(frame, utc) : JsonObject(frame, utc));
    }

    private IEnumerable<(string Name, IConvertible? Value)> CellsOf(Frame frame, DateTime? utc)
    {
        foreach ((string name, Func<Frame, IConvertible?> value) in Fields)
            yield return (name, value(frame));
        if (_hasUtc)
            yield return ("utc", IsoText(utc));
    }

    private string CsvRow(Frame frame, DateTime? utc) =>
        string.Join(',', CellsOf(frame, utc).Select(cell => Text(cell.Value)));

    private string JsonObject(Frame frame, DateTime? utc)
    {
        IEnumerable<string> members = CellsOf(frame, utc).Select(cell => $"{Json(cell.Name)}:{Json(cell.Value)}");
        return "{" + string.Join(',', members) + "}";
    }

    private static string? Text(IConvertible? value) =>
        value switch
        {
            bool truth => truth ? "true" : "false",
            _ => value?.ToString(CultureInfo.InvariantCulture),
        };

    private static string Json(IConvertible? value) =>
        value switch
        {
            null => "null",
            string name => $"\"{name}\"",
            _ => Text(value)!,
        };
}
