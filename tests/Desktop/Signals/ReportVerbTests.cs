namespace OnboardDecoder.Tests;

public sealed class ReportVerbTests : IDisposable
{
    private const string Options = "--data-rate DR8 --sample-rate 250000 --max-offset 4000";
    private const string Recover = $"recover @recording.cs16 {Options}";
    private const string Unshifted = "--slot-shift 0 --offset-shift 0";
    private const int Sent = 8;
    private const int SlotsOfADay = 843_750;

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void OnlyTheListedFramesComeAndEachKeepsItsReport()
    {
        List<Frame> sent = Simulate();
        Frame[] listed = [sent[0] with { Slot = sent[0].Slot + 1 }, sent[3] with { Offset = sent[3].Offset - 1 }];
        Frame neverSent = sent[1] with { Sequence = (sent[1].Sequence + 100) % 384 };
        List([.. listed, neverSent]);

        Outcome outcome = _work.Run($"{Recover} --frames @list.csv {Unshifted}").Succeeds();
        Assert.EndsWith(",header,slot,offset", outcome.Lines[0]);
        Assert.Equal(listed.Select(Place), outcome.Frames.Select(Place));
        Assert.Contains("1 reports gave no payload", outcome.Messages);
    }

    [Fact]
    public void RoughReportsNeedNoHeaderAndNoDrift()
    {
        List<Frame> sent = Simulate("--no-headers --max-drift 300");
        List(
            sent.Select(
                (frame, index) =>
                    new Frame(
                        frame.Slot + index % 3 - 1,
                        frame.Sequence,
                        frame.Offset + 1 - index % 3,
                        frame.Fragments + index % 5 - 2
                    )
            )
        );

        AssertAllRecovered(_work.Run($"{Recover} --frames @list.csv {Unshifted}"));
        Assert.Single(_work.Run($"{Recover} --frames @list.csv {Unshifted} --reception headers").Succeeds().Lines);
    }

    [Fact]
    public void TheShiftOfADayIsFoundInAPipe()
    {
        List(Simulate().Select(frame => frame with { Slot = frame.Slot + SlotsOfADay, Offset = frame.Offset - 17 }));
        byte[] samples = File.ReadAllBytes(_work["recording.cs16"]);

        Outcome outcome = _work.Run($"recover - --samples cs16 {Options} --frames @list.csv", samples);
        AssertAllRecovered(outcome);
        Assert.Contains($"--slot-shift {SlotsOfADay} --offset-shift -17", outcome.Messages);
    }

    [Fact]
    public void EachSideOfAResetHasItsOwnShift()
    {
        List<Frame> sent = Simulate();
        List([.. sent[..4].Select(frame => frame with { Slot = frame.Slot + SlotsOfADay }), .. sent[4..]]);

        Outcome outcome = _work.Run($"{Recover} --frames @list.csv");
        AssertAllRecovered(outcome);
        Assert.Contains("run 2 of 2 fit with --slot-shift 0 ", outcome.Messages);
    }

    [Fact]
    public void OneFrameIsTooLittleToGuessFrom()
    {
        List([Simulate()[0] with { Slot = SlotsOfADay }]);
        _work.Run($"{Recover} --frames @list.csv --output @out.csv").IsRefused("could not be placed", "--slot-shift");
        Assert.DoesNotContain("out.csv", _work.Files);
    }

    [Fact]
    public void EveryFormOfReportGivesThePayloads()
    {
        Simulate();
        _work.Run("decode @matrix.csv --data-rate DR8 --capture @link.kiss").Succeeds();
        File.WriteAllText(_work["text"], _work.Run("monitor @link.kiss").Output);
        File.WriteAllText(_work["json"], _work.Run("monitor @link.kiss --format jsonl").Output);
        File.WriteAllText(_work["hil"], File.ReadAllText(_work["truth.csv"]) + "1,000 slots in 2.0 s: 8 of 8\nPASS\n");

        foreach (string form in new[] { "link.kiss", "text", "json", "hil" })
            AssertAllRecovered(_work.Run($"{Recover} --frames @{form} {Unshifted}"));
    }

    [Theory]
    [InlineData("slot,sequence,offset,fragments\n1,600,0,9\n", "sequence is 600")]
    [InlineData("{\"slot\":1,\"sequence\":2}\n", "offset is missing")]
    [InlineData("{\"slot\":\n", "not a JSON object")]
    [InlineData("slot,sequence,offset,fragments,channel\n1,2,0,9,0\n1,2,0,9,1\n", "--board-channel")]
    public void ABadListIsRefused(string list, string cause)
    {
        File.WriteAllText(_work["list.csv"], list);
        _work.Run($"{Recover} --frames @list.csv").IsRefused("list.csv", cause);
    }

    [Fact]
    public void ScoreMatchesEachPayloadOnce()
    {
        File.WriteAllText(_work["found.csv"], "time,payload\n1,aa01\n2,aa01\n3,bb\n");
        File.WriteAllText(_work["sent.csv"], "payload,time\nAA01,1\ncc,2\n");
        Assert.StartsWith("1,2,1,", _work.Run("score @found.csv @sent.csv").Succeeds().Lines[1]);
    }

    private static (long, int) Place(Frame frame) => (frame.Slot, frame.Offset);

    private List<Frame> Simulate(string options = "")
    {
        _work.Run($"simulate @. --data-rate DR8 --slots 70 --frames {Sent} --iq cs16 {options}".Trim()).Succeeds();
        return FrameFile.Read(Workspace.InMemory(File.ReadAllText(_work["truth.csv"])));
    }

    private void List(IEnumerable<Frame> frames)
    {
        using StreamWriter file = File.CreateText(_work["list.csv"]);
        FrameWriter.WriteAll(frames, file);
    }

    private void AssertAllRecovered(Outcome outcome)
    {
        File.WriteAllText(_work["found.csv"], outcome.Succeeds().Output);
        Assert.StartsWith($"{Sent},0,0,", _work.Run("score @found.csv @payloads.csv").Lines[1]);
    }
}
