namespace OnboardDecoder.Tests;

public class HelpTests
{
    [Fact]
    public void EachVerbIsListedOnceUnderItsTaskAndKeepsItsOwnHelp()
    {
        using var work = new Workspace();
        string[] lines = work.Run("--help").Succeeds().Lines;
        string[] verbs = [.. lines.Where(line => line.StartsWith("  ", StringComparison.Ordinal)).Select(FirstWord)];

        Assert.Distinct(verbs);
        Assert.Equal("monitor", FirstWord(lines[Array.IndexOf(lines, "Talk to a board:") + 1]));
        Assert.Superset(new HashSet<string> { "decode", "recover", "hil", "send", "bitstream" }, verbs.ToHashSet());
        Assert.All(verbs, verb => Assert.Contains("Options:", work.Run($"{verb} --help").Succeeds().Output));
    }

    private static string FirstWord(string line) => line.TrimStart().Split(' ')[0];
}
