using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>Reads frames in any form that a verb gives them: CSV, JSON Lines, monitor's text, or a capture.</summary>
internal static partial class ReportFile
{
    private const int MaxSequence = 511;

    private static readonly string[] Required = ["slot", "sequence", "offset", "fragments"];

    /// <summary>Gives a field of one report, or null if the report lacks it.</summary>
    private delegate double? Field(string name);

    /// <param name="channel">The board's channel to keep, or null if the list must have only one.</param>
    public static ReportList Read(InputFile file, int? channel)
    {
        var list = new ReportList(file.Name, channel);
        var peeked = new PeekedFile(file);
        if (IsCapture(peeked))
        {
            ReadCapture(peeked.Whole, list, new TelemetryParser(packet => AddFrames(packet, list)));
            return list;
        }

        string firstLine = FirstLine(peeked);
        if (firstLine.StartsWith('{'))
            ReadJsonLines(peeked.Whole, list);
        else if (MonitorLine().IsMatch(firstLine))
            ReadMonitorText(peeked.Whole, list);
        else
            ReadTable(peeked.Whole, list);
        return list;
    }

    private static bool IsCapture(PeekedFile file)
    {
        var parser = new TelemetryParser(_ => { });
        parser.Feed(file.Opening, file.Opening.Length);
        return parser.Packets > parser.Unknown;
    }

    private static string FirstLine(PeekedFile file)
    {
        using InputFile opening = file.OpeningAsFile();
        using var lines = new LineReader(opening);
        return lines.NextUncommented(out ReadOnlySpan<char> line) ? line.Trim().ToString() : "";
    }

    /// <summary>The parser passes over a capture's timestamps, as it does over anything that is no packet.</summary>
    private static void ReadCapture(InputFile file, ReportList list, TelemetryParser parser)
    {
        const int ChunkBytes = 1 << 14;
        parser.BoardWasReset += _ => list.NoteReset();
        byte[] chunk = new byte[ChunkBytes];
        for (int count = file.Stream.Read(chunk); count > 0; count = file.Stream.Read(chunk))
            parser.Feed(chunk, count);
    }

    private static void AddFrames(Telemetry packet, ReportList list)
    {
        foreach (Frame frame in (packet as Detections)?.Frames ?? [])
            list.Add(frame);
    }

    private static void ReadTable(InputFile file, ReportList list)
    {
        static bool IsHeader(string[] names) =>
            Required.All(name => names.Contains(name, StringComparer.OrdinalIgnoreCase));

        string expected = $"CSV with the columns {string.Join(',', Required)}, JSON Lines, monitor's text or a capture";
        using var table = new NamedColumns(file, IsHeader, expected);
        while (table.Next(out ReadOnlySpan<char> line) && !HilSummary().IsMatch(line))
        {
            string row = line.ToString();
            double? Cell(string name) =>
                table.Cell(row, table.IndexOf(name)).IsEmpty ? null : table.Number(row, table.IndexOf(name));

            list.Add(FrameOf(Cell, table.Error));
        }
    }

    private static void ReadJsonLines(InputFile file, ReportList list)
    {
        using var lines = new LineReader(file);
        while (lines.NextUncommented(out ReadOnlySpan<char> line))
        {
            try
            {
                using JsonDocument json = JsonDocument.Parse(line.ToString());
                double? Member(string name) =>
                    json.RootElement.TryGetProperty(name, out JsonElement value)
                    && value.ValueKind != JsonValueKind.Null
                        ? value.GetDouble()
                        : null;

                list.Add(FrameOf(Member, lines.Error));
            }
            catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
            {
                throw lines.Error($"this is not a JSON object with the numbers {string.Join(", ", Required)}.");
            }
        }
    }

    private static void ReadMonitorText(InputFile file, ReportList list)
    {
        using var lines = new LineReader(file);
        while (lines.NextUncommented(out ReadOnlySpan<char> line))
        {
            string text = line.Trim().ToString();
            string kind = MonitorLine().Match(text).Groups["kind"].Value;
            if (kind == "reset")
                list.NoteReset();
            if (kind != "frame")
                continue;

            GroupCollection groups = FrameText().Match(text).Groups;
            double? Word(string name) =>
                groups[name].Success ? double.Parse(groups[name].Value, CultureInfo.InvariantCulture) : null;

            list.Add(FrameOf(Word, lines.Error));
        }
    }

    private static Frame FrameOf(Field field, Func<string, InputException> error)
    {
        long Whole(string name, long least, long most, long? standard = null)
        {
            double value = field(name) ?? standard ?? throw error($"the frame's {name} is missing.");
            if (double.IsInteger(value) && value >= least && value <= most)
                return (long)value;
            throw error($"the frame's {name} is {value}, where a whole number from {least} to {most} is needed.");
        }

        return new Frame(
            Whole("slot", 0, uint.MaxValue),
            (int)Whole("sequence", 0, MaxSequence),
            (int)Whole("offset", short.MinValue, short.MaxValue),
            (int)Whole("fragments", 1, byte.MaxValue)
        )
        {
            Channel = (int)Whole("channel", 0, byte.MaxValue, standard: 0),
            DriftHertzPerSecond = field("drift") is double drift ? short.CreateSaturating(Math.Round(drift)) : null,
        };
    }

    [GeneratedRegex(@"^(?<kind>frame|housekeeping|settings|flags|reply|reset|failure)\s+[^,;\s]")]
    private static partial Regex MonitorLine();

    [GeneratedRegex(
        @"slot (?<slot>[0-9]+), sequence (?<sequence>[0-9]+), offset (?<offset>-?[0-9]+), "
            + @"(?<fragments>[0-9]+) fragments(, channel (?<channel>[0-9]+))?(.*drift (?<drift>-?[0-9]+) Hz/s)?"
    )]
    private static partial Regex FrameText();

    /// <summary>A live run of hil prints its summary beneath its frames.</summary>
    [GeneratedRegex("^[0-9,]+ slots in ")]
    private static partial Regex HilSummary();
}
