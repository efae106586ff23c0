using System.Security.Cryptography;
using System.Text;
using OnboardDecoder.Pipelines;

namespace OnboardDecoder.Tests;

public sealed class SimulateVerbTests : IDisposable
{
    private const string SmallPass = "simulate @. --data-rate DR8 --slots 45 --frames 3";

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

    [Fact]
    public void AFirstRunSaysNothingOfAnEarlierOne() =>
        Assert.DoesNotContain("earlier", _work.Run(SmallPass).Succeeds().Messages);

    [Fact]
    public void ASecondRunSaysWhatItReplacedAndSetsStaleFilesAside()
    {
        _work.Run($"{SmallPass} --known 0.5 --list-headerless --iq sigmf").Succeeds();
        string known = File.ReadAllText(_work["known.csv"]);
        File.WriteAllText(_work["known.csv.old"], "kept");
        File.WriteAllText(_work["found.csv"], "kept");

        string messages = _work.Run($"{SmallPass} --seed 2 --iq cu8").Succeeds().Messages;

        Assert.Contains("Replaced an earlier run", messages);
        Assert.Contains("matrix.csv, truth.csv, sequences.csv, payloads.csv.", messages);
        Assert.Contains("Renamed known.csv to known.csv.old2", messages);
        Assert.Equal(
            "found.csv headerless.csv.old known.csv.old known.csv.old2 matrix.csv payloads.csv recording.cu8 "
                + "recording.sigmf-data.old recording.sigmf-meta.old sequences.csv truth.csv",
            string.Join(' ', _work.Files)
        );
        Assert.Equal(known, File.ReadAllText(_work["known.csv.old2"]));
        Assert.Equal("kept", File.ReadAllText(_work["known.csv.old"]));
    }

    [Fact]
    public void ARecordingThatWasNotSimulatedStaysWhereItIs()
    {
        File.WriteAllText(_work["recording.wav"], "the user's");
        _work.Run(SmallPass).Succeeds();
        _work.Run(SmallPass).Succeeds();

        Assert.Equal("the user's", File.ReadAllText(_work["recording.wav"]));
    }

    [Theory]
    [InlineData("frames drawn")]
    [InlineData("slots detected")]
    [InlineData("slots given their faults")]
    [InlineData("slots written")]
    [InlineData("frames written")]
    [InlineData("hops compared")]
    [InlineData("payloads written")]
    [InlineData("samples")]
    public void EveryStepCanBeStoppedAndLeavesTheEarlierRunWhole(string step)
    {
        _work.Run($"{SmallPass} --known 0.5").Succeeds();
        string matrix = File.ReadAllText(_work["matrix.csv"]);
        var plan = new AirPlan(new AirTraffic(DataRate.DR8, 45, 3))
        {
            Seed = 2,
            Detector = new ModelDetector(),
            ListsHeaderless = true,
            Recording = new RecordingPlan(IqFormat.Cu8, SnrDb: 15),
        };
        void StopAtTheStep(long done, long total, string unit)
        {
            if (unit == step)
                throw new OperationCanceledException();
        }

        Assert.Throws<OperationCanceledException>(() => Simulator.Run(plan, _work["."], StopAtTheStep));

        Assert.Equal(["known.csv", "matrix.csv", "sequences.csv", "truth.csv"], _work.Files);
        Assert.Equal(matrix, File.ReadAllText(_work["matrix.csv"]));
    }

    [Fact]
    public void TheStreamedTruthIsThatOfTheWholePassSorted()
    {
        _work.Run("simulate @. --data-rate DR8 --slots 45 --frames 5000 --max-payload 13 --max-drift 2").Succeeds();

        var traffic = new AirTraffic(DataRate.DR8, 45, 5000) { MaxPayloadBytes = 13, MaxDrift = 2 };
        Frame[] distinct = [.. new ModelDetector().Observe(traffic, new Random(1)).Truth.Distinct()];
        using var expected = new StringWriter { NewLine = "\n" };
        FrameWriter.WriteAll(distinct, expected);
        Assert.True(distinct.Length < traffic.Frames, "No frame was sent twice.");
        Assert.Equal(expected.ToString(), File.ReadAllText(_work["truth.csv"]));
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
    [InlineData("--data-rate DR5 --slots 1000000 --frames 5000000", "Give at most 343,")]
    [InlineData("--data-rate DR8 --slots 60 --frames 5000000 --iq cu8", "give at most 30,000 --frames")]
    [InlineData("--data-rate DR8 --slots 100000 --frames 5000000 --iq cu8", "give at most 1,000,000 --frames")]
    [InlineData("--data-rate DR8 --slots 1000000 --iq cu8", "Give fewer --slots")]
    [InlineData("--data-rate DR8 --slots 100000 --iq wav", "A WAV file holds 4 GB at most")]
    [InlineData("--data-rate DR8 --frames 5000000 --stuck 4096", "columns to be stuck")]
    [InlineData("--snr 3", "--snr goes with --iq")]
    public void WhatCannotBeSimulatedIsRefusedAndNothingIsWritten(string options, string message)
    {
        _work.Run($"simulate @a {options}").IsRefused(message);
        Assert.False(Directory.Exists(_work["a"]));
    }
}
