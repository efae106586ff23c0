using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Recordings;

/// <summary>The .sigmf-meta file beside a .sigmf-data file.</summary>
internal static partial class SigmfMeta
{
    public const string DataExtension = ".sigmf-data";
    public const string MetaExtension = ".sigmf-meta";

    private const int MaxCharacters = 1 << 24;

    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    public static IqLayout Read(string path) => Parse(path, root => Layout(path, root));

    /// <summary>The file of samples: the one that core:dataset names, or else the .sigmf-data file.</summary>
    /// <param name="path">Either file of the recording.</param>
    public static string DataPathOf(string path)
    {
        string metaPath = Path.ChangeExtension(path, MetaExtension);
        string? dataset = null;
        if (File.Exists(metaPath))
            dataset = Parse(metaPath, root => (string?)root?["global"]?["core:dataset"]);
        if (string.IsNullOrEmpty(dataset))
            return Path.ChangeExtension(path, DataExtension);

        if (dataset.AsSpan().ContainsAny('/', '\\'))
        {
            throw new InputException(
                metaPath,
                $"core:dataset is {InputException.Quote(dataset)}. It must name a file in the same folder."
            );
        }

        return Path.Join(Path.GetDirectoryName(metaPath), dataset);
    }

    public static void Write(Stream output, double sampleRate)
    {
        var meta = new JsonObject
        {
            ["global"] = new JsonObject
            {
                ["core:datatype"] = "cf32_le",
                ["core:sample_rate"] = sampleRate,
                ["core:version"] = "1.0.0",
                ["core:description"] = "Synthetic LR-FHSS traffic",
            },
            ["captures"] = new JsonArray(new JsonObject { ["core:sample_start"] = 0 }),
            ["annotations"] = new JsonArray(),
        };
        using var writer = new Utf8JsonWriter(output, new JsonWriterOptions { Indented = true });
        meta.WriteTo(writer);
    }

    private static T Parse<T>(string path, Func<JsonNode?, T> pick)
    {
        string text = ReadText(path);
        try
        {
            return pick(JsonNode.Parse(text, documentOptions: Lenient));
        }
        catch (JsonException error)
        {
            throw new InputException(path, (error.LineNumber ?? 0) + 1, "this is not valid JSON.");
        }
        catch (Exception error) when (error is InvalidOperationException or FormatException or ArgumentException)
        {
            throw new InputException(path, $"a field is not of the type that SigMF gives it. {error.Message}");
        }
    }

    private static string ReadText(string path)
    {
        using InputFile file = InputFile.Open(path);
        using var reader = new StreamReader(file.Stream);
        char[] text = new char[MaxCharacters];
        int length = reader.ReadBlock(text);
        if (length == MaxCharacters)
        {
            throw new InputException(
                path,
                $"it is past the limit of {MaxCharacters:N0} characters. Remove its annotations."
            );
        }

        return new string(text, 0, length);
    }

    private static IqLayout Layout(string path, JsonNode? root)
    {
        JsonNode? global = root?["global"];
        SampleType type = ParseType(path, (string?)global?["core:datatype"]);
        JsonNode?[] captures = [.. root?["captures"]?.AsArray() ?? []];
        int channels = (int?)global?["core:num_channels"] ?? 1;
        RequireOnePlainRecording(path, channels, captures);

        JsonNode? firstCapture = captures.FirstOrDefault();
        return new IqLayout(
            type,
            SampleRate: (double?)global?["core:sample_rate"],
            CentreHertz: (double?)firstCapture?["core:frequency"],
            Start: ParseTime((string?)firstCapture?["core:datetime"])
        );
    }

    private static SampleType ParseType(string path, string? datatype)
    {
        if (datatype == null)
            throw new InputException(path, "it has no core:datatype in its global object.");

        Match match = TypePattern().Match(datatype);
        if (!match.Success)
        {
            throw new InputException(
                path,
                $"core:datatype is {InputException.Quote(datatype)}. "
                    + "It must be complex, such as cu8, ci16_le or cf32_le."
            );
        }

        NumberKind kind = NumberKinds.OfLetter(match.Groups["kind"].Value);
        int bits = int.Parse(match.Groups["bits"].Value, CultureInfo.InvariantCulture);
        return new SampleType(kind, bits / 8, IsBigEndian: match.Groups["order"].Value == "_be");
    }

    private static void RequireOnePlainRecording(string path, int channels, JsonNode?[] captures)
    {
        bool hasHeaders = captures.Any(capture => (long?)capture?["core:header_bytes"] > 0);
        if (channels != 1 || hasHeaders)
            throw new InputException(path, "the data must be one channel of bare samples, without core:header_bytes.");

        IEnumerable<double?> tunings = captures.Select(capture => (double?)capture?["core:frequency"]);
        if (tunings.OfType<double>().Distinct().Count() > 1)
            throw new InputException(path, "the receiver was retuned between its captures. Split the recording there.");
    }

    private static DateTimeOffset? ParseTime(string? time) =>
        time == null ? null : DateTimeOffset.Parse(time, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal);

    [GeneratedRegex("^c(?=u8|i8|u16|i16|i32|f32|f64)(?<kind>.)(?<bits>8|16|32|64)(?<order>_le|_be)?$")]
    private static partial Regex TypePattern();
}
