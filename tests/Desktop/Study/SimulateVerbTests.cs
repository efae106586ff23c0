using System.Security.Cryptography;
using System.Text;

namespace OnboardDecoder.Tests;

public sealed class SimulateVerbTests : IDisposable
{
    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void AnOrbitSaysHowToDecodeItAndThatWorks()
    {
        Outcome outcome = _work.Run("simulate @. --data-rate DR8 --altitude 550 --slots 200 --frames 60").Succeeds();
        Assert.Contains("44 guard columns. Decode it with --data-rate DR8 --max-drift 300.", outcome.Messages);

        List<Frame> found = _work.Run("decode @matrix.csv --data-rate DR8 --max-drift 300").Succeeds().Frames;

        List<Frame> truth = FrameFile.Read(Workspace.InMemory(File.ReadAllBytes(_work["truth.csv"])));
        Assert.InRange(Score.Of(found, truth, slack: 1).F1, 0.95, 1);
    }

    [Theory]
    [InlineData("--data-rate DR9", "DR9")]
    [InlineData("--data-rate DR8,DR9", "DR8 DR9")]
    [InlineData("--data-rate DR6,DR5 --altitude 800", "DR5 DR6")]
    [InlineData("--data-rate DR8 --fragments 10", "")]
    public void TheTruthNamesTheRateOfEachFrameOfRealAir(string options, string rates)
    {
        _work.Run($"simulate @. --slots 60 --frames 30 {options}").Succeeds();

        string[][] rows = [.. File.ReadLines(_work["truth.csv"]).Select(line => line.Split(','))];
        int column = Array.IndexOf(rows[0], "data_rate");
        Assert.Equal(rates.Split(' '), rows.Skip(1).Select(row => row[column]).Distinct().Order());
    }

    /// <summary>Published figures rest on seeds, so an option that is not given must not move the draws.</summary>
    [Fact]
    public void ASeedKeepsItsTraffic()
    {
        const string Traffic = "--data-rate DR9 --slots 60 --frames 40 --max-offset 20000 --max-drift 300";
        _work.Run($"simulate @. {Traffic} --seed 7").Succeeds();

        string matrix = File.ReadAllText(_work["matrix.csv"]).ReplaceLineEndings("\n");
        byte[] digest = SHA256.HashData(Encoding.ASCII.GetBytes(matrix));
        Assert.StartsWith("5612a1942312a088", Convert.ToHexStringLower(digest));
    }

    [Theory]
    [InlineData("--altitude 550", "--altitude is for real air")]
    [InlineData("--list-headerless", "--list-headerless is for real air")]
    [InlineData("--data-rate DR8,DR9 --fragments 10", "--data-rate DR8,DR9 is for real air")]
    [InlineData("--data-rate DR8,DR11", "the two rates of one channel")]
    [InlineData("--data-rate DR5,DR6 --slots 44", "The longest DR6 frame")]
    [InlineData("--data-rate DR8 --min-elevation 30", "--min-elevation goes with --altitude")]
    [InlineData("--data-rate DR8 --altitude 550 --max-drift 300", "--max-drift does not go with --altitude")]
    [InlineData("--data-rate DR8 --altitude 36000", "from 160 to 2,000")]
    [InlineData("--data-rate DR8 --altitude 200", "past the decoder's limit of 600")]
    [InlineData("--data-rate DR8 --altitude 550 --max-offset 50000", "past the decoder's limit of 128")]
    [InlineData("--data-rate DR8 --max-payload 11", "from 12 to 138")]
    [InlineData("--data-rate DR8 --list-headerless --no-headers", "does not go with --no-headers")]
    [InlineData("--data-rate DR8 --list-headerless --frames 200001", "at most 200,000")]
    public void WhatCannotBeSimulatedIsRefusedAndNothingIsWritten(string options, string message)
    {
        _work.Run($"simulate @a {options}").IsRefused(message);
        Assert.False(Directory.Exists(_work["a"]));
    }
}
