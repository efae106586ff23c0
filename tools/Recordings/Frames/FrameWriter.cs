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

    public FrameWriter(TextWriter output, FrameFormat format)
    {
        _output = output;
        _format = format;
        if (format == FrameFormat.Csv)
            output.WriteLine(string.Join(',', Fields.Select(field => field.Name)));
    }

    public long Count { get; private set; }

    public static void WriteAll(IEnumerable<Frame> frames, TextWriter output)
    {
        var writer = new FrameWriter(output, FrameFormat.Csv);
        foreach (Frame frame in frames)
            writer.Write(frame);
    }

    public void Write(Frame frame)
    {
        Count++;
        _output.WriteLine(_format == FrameFormat.Csv ? CsvRow(frame) : JsonObject(frame));
    }

    private static string CsvRow(Frame frame) => string.Join(',', Fields.Select(field => Text(field.Value(frame))));

    private static string JsonObject(Frame frame)
    {
        IEnumerable<string> members = Fields.Select(field => $"{Json(field.Name)}:{Json(field.Value(frame))}");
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
