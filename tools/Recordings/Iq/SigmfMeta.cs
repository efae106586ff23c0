using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Recordings;

/// <summary>The .sigmf-meta file beside a .sigmf-data file. It is parsed once.</summary>
internal sealed partial class SigmfMeta
{
    public const string DataExtension = ".sigmf-data";
    public const string MetaExtension = ".sigmf-meta";

    private const int MaxCharacters = 1 << 24;
    private const int BlockCharacters = 1 << 12;

    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private readonly JsonNode? _root;

    /// <param name="path">Either file of the recording.</param>
    public SigmfMeta(string path)
    {
        MetaPath = MetaPathOf(path);
        _root = Parse(MetaPath);
        string? dataset = Pick(root => (string?)root?["global"]?["core:dataset"]);
        DataPath = string.IsNullOrEmpty(dataset) ? DataPathOf(path) : PathOfDataset(dataset);
    }

    public string MetaPath { get; }

    /// <summary>The file of samples: the one that core:dataset names, or else the .sigmf-data file.</summary>
    public string DataPath { get; }

    public static string MetaPathOf(string path) => Sibling(path, MetaExtension);

    public static bool HasMeta(string path) => File.Exists(MetaPathOf(path));

    public static bool HasBothFiles(string path) => HasMeta(path) && File.Exists(DataPathOf(path));

    public IqLayout ReadLayout() => Pick(root => Layout(MetaPath, root));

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

    private static string DataPathOf(string path) => Sibling(path, DataExtension);

    /// <summary>The recording's file with that extension, or its gzipped form if only that exists.</summary>
    private static string Sibling(string path, string extension)
    {
        string plain = Path.ChangeExtension(IqFormats.WithoutGzip(path), extension);
        string zipped = plain + IqFormats.GzipExtension;
        return !File.Exists(plain) && File.Exists(zipped) ? zipped : plain;
    }

    private string PathOfDataset(string dataset)
    {
        if (dataset.AsSpan().ContainsAny('/', '\\'))
        {
            throw new InputException(
                MetaPath,
                $"core:dataset is {InputException.Quote(dataset)}. It must name a file in the same folder."
            );
        }

        return Path.Join(Path.GetDirectoryName(MetaPath), dataset);
    }

    private T Pick<T>(Func<JsonNode?, T> pick)
    {
        try
        {
            return pick(_root);
        }
        catch (Exception error) when (error is InvalidOperationException or FormatException or ArgumentException)
        {
            throw new InputException(MetaPath, $"a field is not of the type that SigMF gives it. {error.Message}");
        }
    }

    private static JsonNode? Parse(string path)
    {
        try
        {
            return JsonNode.Parse(ReadText(path), documentOptions: Lenient);
        }
        catch (JsonException error)
        {
            throw new InputException(path, (error.LineNumber ?? 0) + 1, "this is not valid JSON.");
        }
    }

    private static string ReadText(string path)
    {
        using InputFile file = InputFile.Open(path);
        using var reader = new StreamReader(file.Stream);
        var text = new StringBuilder();
        char[] block = new char[BlockCharacters];
        while (text.Length < MaxCharacters)
        {
            int count = reader.Read(block);
            if (count == 0)
                return text.ToString();
            text.Append(block, 0, count);
        }

        throw new InputException(
            path,
            $"it is past the limit of {MaxCharacters:N0} characters. Remove its annotations."
        );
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
