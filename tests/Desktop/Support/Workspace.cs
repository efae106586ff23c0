using OnboardDecoder.Harness;

namespace OnboardDecoder.Tests;

internal sealed record Outcome(int Status, string Output, string Messages)
{
    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public List<Frame> Frames => FrameFile.Read(Workspace.InMemory(Output));

    public Outcome Succeeds()
    {
        Assert.True(Status == 0, Messages + Output);
        return this;
    }

    public void IsRefused(params string[] phrases)
    {
        Assert.Equal(2, Status);
        Assert.All(phrases, phrase => Assert.Contains(phrase, Messages));
    }
}

/// <summary>A temporary folder in which obdec runs. An argument that starts with @ names a file in it.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("obdec-test");

    public string[] Files => [.. _folder.GetFiles().Select(file => file.Name).Order()];

    public string this[string name] => Path.Combine(_folder.FullName, name);

    public static InputFile InMemory(string text) => InMemory(System.Text.Encoding.UTF8.GetBytes(text));

    public static InputFile InMemory(byte[] bytes) => new("sample", new MemoryStream(bytes));

    public static string Csv(FlagMatrix matrix)
    {
        var text = new StringWriter();
        MatrixWriter.Write(matrix.Reader(), text);
        return text.ToString();
    }

    public void Save(string name, FlagMatrix matrix) => File.WriteAllText(this[name], Csv(matrix));

    public Outcome Run(string commandLine, byte[] input = null, CancellationToken stop = default)
    {
        using StringWriter output = new() { NewLine = "\n" },
            messages = new();
        string[] arguments =
        [
            .. commandLine.Split(' ').Select(argument => argument.StartsWith('@') ? this[argument[1..]] : argument),
        ];
        int status = Cli.Run(arguments, new Terminal(new MemoryStream(input ?? []), output, messages, false, stop));
        return new Outcome(status, output.ToString(), messages.ToString());
    }

    public void AssertIsPicture(string name)
    {
        using var picture = SkiaSharp.SKBitmap.Decode(this[name]);
        Assert.True(
            picture.Pixels.Count(pixel => pixel.Red != pixel.Blue) > 200,
            $"{name} has nothing drawn in colour."
        );
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
