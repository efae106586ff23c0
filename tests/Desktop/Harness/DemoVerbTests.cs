using System.Globalization;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Tests;

public sealed class DemoVerbTests : IDisposable
{
    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void TheDemoFindsFramesThatHadNoCleanHeaderAndDrawsThem()
    {
        string output = _work.Run("demo --plot @d.png").Succeeds().Output;

        int found = Number(output, @"Found (\d+) of the 400 frames sent");
        Assert.InRange(found, 340, 400);
        Assert.InRange(Number(output, @"and (\d+) false"), 0, found / 10);
        Assert.InRange(Number(output, @"(\d+) of those found had no clean header"), found / 20, found / 3);
        _work.AssertIsPicture("d.png");
    }

    [Fact]
    public void TheDocumentedCommandsGiveTheDemosFigures()
    {
        const string Traffic = "--data-rate DR8,DR9 --altitude 550 --max-payload 38 --slots 200 --frames 400";
        _work.Run($"simulate @. {Traffic} --list-headerless").Succeeds();
        _work.Run("decode @matrix.csv --data-rate DR8,DR9 --max-drift 300 --output @found.csv").Succeeds();

        string output = _work.Run("demo --plot @d.png").Succeeds().Output;

        Assert.Equal(TruePositives("truth.csv"), Number(output, @"Found (\d+)"));
        Assert.Equal(TruePositives("headerless.csv"), Number(output, @"(\d+) of those found"));
    }

    private static int Number(string text, string pattern)
    {
        Match match = Regex.Match(text, pattern);
        Assert.True(match.Success, text);
        return int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture);
    }

    private int TruePositives(string truth) =>
        Number(_work.Run($"score @found.csv @{truth} --slack 1").Succeeds().Lines[1], @"^(\d+),");
}
