using System.Text.Json.Nodes;

namespace OnboardDecoder.Tests;

/// <summary>What a release wrote, and the rules by which later output must agree with it.</summary>
internal sealed class Release(string version)
{
    private const string Prompt = "$ ";

    private readonly string _folder = Checkout.File($"tests/Desktop/Released/{version}");

    public static Release V10 { get; } = new("1.0");

    public static Release V11 { get; } = new("1.1");

    public string PathOf(string name) => Path.Combine(_folder, name);

    /// <summary>A workspace that holds a copy of each of the release's files.</summary>
    public Workspace NewWorkspace()
    {
        var work = new Workspace();
        foreach (string path in Directory.GetFiles(_folder))
            File.Copy(path, work[Path.GetFileName(path)]);
        return work;
    }

    public TheoryData<string> CommandsIn(string transcript)
    {
        IEnumerable<string> prompted = File.ReadLines(PathOf(transcript)).Where(IsCommand);
        return [.. prompted.Select(line => line[Prompt.Length..])];
    }

    /// <summary>The lines that follow a command in a transcript, up to the next empty one.</summary>
    public string[] OutputOf(string command, string transcript)
    {
        string[] lines = File.ReadAllLines(PathOf(transcript));
        int first = Array.IndexOf(lines, Prompt + command) + 1;
        return [.. lines[first..].TakeWhile(line => line.Length > 0)];
    }

    /// <summary>Requires the same records and values. Each record may have gained fields at its end.</summary>
    public static void AssertSameRecords(string[] released, string[] present)
    {
        List<string[]> expected = Records(released);
        List<string[]> actual = Records(present);
        Assert.NotEmpty(expected);
        Assert.Equal(expected.Count, actual.Count);
        foreach ((string[] before, string[] now) in expected.Zip(actual))
            Assert.Equal(before, now.Take(before.Length));
    }

    /// <summary>Requires the release's columns or keys, in their order, before any new ones.</summary>
    public static void AssertSameNames(string[] released, string[] present)
    {
        string[] expected = Names(released);
        Assert.NotEmpty(expected);
        Assert.Equal(expected, Names(present).Take(expected.Length));
    }

    private static bool IsCommand(string line) => line.StartsWith(Prompt, StringComparison.Ordinal);

    private static bool IsJson(string[] lines) => lines[0].StartsWith('{');

    /// <summary>Reads one indented object, or an object from each line.</summary>
    private static IEnumerable<JsonObject> Objects(string[] lines)
    {
        string[] texts = lines[0] == "{" ? [string.Concat(lines)] : lines;
        return texts.Select(text => JsonNode.Parse(text).AsObject());
    }

    private static List<string[]> Records(string[] lines) =>
        IsJson(lines) ? [.. Objects(lines).Select(Fields)] : [.. lines.Select(line => line.Split(','))];

    private static string[] Fields(JsonObject record) =>
        [.. record.Select(field => $"{field.Key}: {field.Value?.ToJsonString()}")];

    private static string[] Names(string[] lines)
    {
        if (!IsJson(lines))
            return lines[0].Split(',');

        // The packet forwarder's format wraps its records in an array.
        JsonObject first = Objects(lines).First();
        JsonObject record = first["rxpk"]?[0].AsObject() ?? first;
        return [.. record.Select(field => field.Key)];
    }
}
