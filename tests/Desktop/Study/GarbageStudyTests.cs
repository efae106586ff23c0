using System.Globalization;

namespace OnboardDecoder.Tests;

public sealed class GarbageStudyTests : IDisposable
{
    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void TheSearchOfAWholeBandFindsTrueFramesAmongOtherSignalsAndNothingElse()
    {
        _work.Run("study --topic garbage --quick --output @.").Succeeds();
        string[][] rows = [.. File.ReadLines(_work["garbage.csv"]).Select(line => line.Split(','))];
        int[] Column(string name) =>
            Array.ConvertAll(rows[1..], row =>
                int.Parse(row[Array.IndexOf(rows[0], name)], CultureInfo.InvariantCulture)
            );

        Assert.Equal([0, 0, 0, 0, 0], Column("wrong"));
        Assert.All(Column("true_recovered"), count => Assert.InRange(count, 4, 5));

        // The last scene's 26 decoys got as far as the payload's checks.
        Assert.InRange(Column("headers")[^1], 25, 35);
    }
}
