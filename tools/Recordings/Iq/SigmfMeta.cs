using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Recordings;

/// <summary>The .sigmf-meta file beside a .sigmf-data file.</summary>
internal static partial class SigmfMeta
{
    private const int MaxCharacters = 1 << 24;

    public static IqLayout Read(string path)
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

        try
        {
            return Layout(
                path,
                JsonNode.Parse(
                    new string(text, 0, length),
                    null,
                    new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
                )
            );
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

    public static void Write(Stream output, double sampleRate)
    {
        using var writer = new Utf8JsonWriter(output, new JsonWriterOptions { Indented = true });
        new JsonObject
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
        }.WriteTo(writer);
    }

    private static IqLayout Layout(string path, JsonNode? root)
    {
        JsonNode? global = root?["global"];
        string type = (string?)global?["core:datatype"]
            ?? throw new InputException(path, "it has no core:datatype in its global object.");
        if (TypePattern().Match(type) is not { Success: true } match)
        {
            throw new InputException(
                path,
                $"core:datatype is {InputException.Quote(type)}. It must be complex, such as cu8, ci16_le or cf32_le."
            );
        }

        JsonNode?[] captures = [.. root!["captures"]?.AsArray() ?? []];
        if (
            ((int?)global!["core:num_channels"] ?? 1) != 1
            || captures.Any(capture => (long?)capture?["core:header_bytes"] > 0)
        )
        {
            throw new InputException(path, "the data must be one channel of bare samples, without core:header_bytes.");
        }

        if (captures.Select(capture => (double?)capture?["core:frequency"]).OfType<double>().Distinct().Count() > 1)
            throw new InputException(path, "the receiver was retuned between its captures. Split the recording there.");
        JsonNode? first = captures.FirstOrDefault();
        return new IqLayout(
            new SampleType(
                match.Groups[1].Value[0],
                int.Parse(match.Groups[1].Value[1..], CultureInfo.InvariantCulture) / 8,
                type.EndsWith("_be", StringComparison.Ordinal)
            ),
            (double?)global["core:sample_rate"],
            CentreHertz: (double?)first?["core:frequency"],
            Start: (string?)first?["core:datetime"] is string time
                ? DateTimeOffset.Parse(time, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal)
                : null
        );
    }

    [GeneratedRegex("^c(u8|i8|u16|i16|i32|f32|f64)(_le|_be)?$")]
    private static partial Regex TypePattern();
}
