using System.Text.Json;
using OnboardDecoder.Benchmarks;

namespace OnboardDecoder.Tests;

public sealed class DecodeVerbTests : IDisposable
{
    private const string Dr8 = "--data-rate DR8 --fragments 30";

    private readonly Workspace _work = new();
    private readonly Pass _pass = StandardPasses.Slotted(DataRate.DR8, 0.2, 100);

    public DecodeVerbTests() => _work.Save("m.csv", _pass.Matrix);

    public void Dispose() => _work.Dispose();

    [Fact]
    public void PrintsTheContractsHeaderAndTheFramesInOrder()
    {
        Outcome outcome = _work.Run($"decode @m.csv {Dr8}").Succeeds();
        Assert.StartsWith("slot,sequence,offset,fragments,", outcome.Output);
        Assert.Equal(_pass.Truth.Distinct(), outcome.Frames);
    }

    [Fact]
    public void ReadsStandardInputAndIgnoresTheGuardBand()
    {
        byte[] guarded = System.Text.Encoding.UTF8.GetBytes(
            Workspace.Csv(FlagMatrix.Load(_pass.Matrix.Reader().Recentre(286)))
        );
        Assert.Equal(_pass.Truth.Distinct(), _work.Run($"decode - {Dr8}", guarded).Succeeds().Frames);
    }

    [Fact]
    public void DecodesWithACustomTable()
    {
        Pass pass = StandardPasses.Paper(800, 30);
        _work.Save("p.csv", pass.Matrix);
        OutputFile.Write(_work["t.csv"], file =>
            HopTableFile.Write(pass.Settings.CustomHops.Select(hops => hops.Select(hop => (int)hop)), file.Text)
        );
        Assert.Equal(new PlainSearch(pass).Run(true), _work.Run("decode @p.csv --sequences @t.csv").Succeeds().Frames);
    }

    [Fact]
    public void WritesJsonLinesACaptureAndAPlot()
    {
        _work.Run($"decode @m.csv {Dr8} --format jsonl --output @f.jsonl --capture @c.kiss --plot @p.png").Succeeds();
        Assert.Equal(
            _pass.Truth.Distinct().Select(frame => frame.Sequence),
            File.ReadLines(_work["f.jsonl"])
                .Select(line => JsonDocument.Parse(line).RootElement.GetProperty("sequence").GetInt32())
        );
        List<Telemetry> packets = [];
        byte[] capture = File.ReadAllBytes(_work["c.kiss"]);
        new TelemetryParser(packets.Add).Feed(capture, capture.Length);
        Assert.Equal(_pass.Truth.Distinct(), packets.OfType<Detections>().SelectMany(batch => batch.Frames).Order());
        _work.AssertIsPicture("p.png");
    }

    [Fact]
    public void ABadRowLateInTheFileLeavesNoOutputHalfWritten()
    {
        File.AppendAllText(_work["m.csv"], "0,1\n");
        File.WriteAllText(_work["f.csv"], "earlier");
        _work.Run($"decode @m.csv {Dr8} --output @f.csv --capture @c.kiss --plot @p.png").IsRefused("m.csv, line 101");
        Assert.Equal(["f.csv", "m.csv"], _work.Files);
        Assert.Equal("earlier", File.ReadAllText(_work["f.csv"]));
    }

    [Fact]
    public void AnInterruptionLeavesNoOutputHalfWritten()
    {
        Assert.Equal(130, _work.Run($"decode @m.csv {Dr8} --output @f.csv", stop: new CancellationToken(true)).Status);
        Assert.Equal(["m.csv"], _work.Files);
    }

    [Theory]
    [InlineData("decode @m.csv", "either --data-rate or --sequences")]
    [InlineData("decode @m.csv --data-rate DR4", "DR5|DR6")]
    [InlineData("decode @m.csv --data-rate DR8 --fragments 0", "from 1 to 128")]
    [InlineData("decode @m.csv --data-rate DR8 --fragments 40", "more than 36")]
    [InlineData("decode @m.csv --data-rate DR10 --fragments 9", "DR10 needs 688")]
    [InlineData($"decode @none.csv {Dr8}", "no such file")]
    [InlineData($"decode @m.csv {Dr8} --bogus", "no option --bogus")]
    [InlineData($"decode @m.csv {Dr8} --output @m.csv", "already an input")]
    [InlineData($"decode @m.csv {Dr8} --output @no/f.csv", "folder does not exist")]
    [InlineData($"decode @m.csv {Dr8} --plot @p.svg", "End the name in .png")]
    [InlineData($"decode @m.csv {Dr8} --max-drift 100", "--max-drift is for real air")]
    [InlineData($"decode @m.csv {Dr8} --known @m.csv", "--known is for real air")]
    [InlineData("decode @m.csv --data-rate DR8 --known @m.csv", "Expected CSV with the columns slot,sequence")]
    [InlineData("decode @m.csv --data-rate DR8 --method cover", "Give --fragments")]
    [InlineData("frobnicate", "obdec --help")]
    public void BadUsageExitsWith2(string commandLine, string message) => _work.Run(commandLine).IsRefused(message);

    [Fact]
    public void CostPrintsOneJsonObjectWithABreakdown()
    {
        JsonElement cost = JsonDocument.Parse(_work.Run($"cost @m.csv {Dr8}").Succeeds().Output).RootElement;
        Assert.InRange(
            cost.GetProperty("il_per_slot_mean").GetDouble(),
            1000,
            cost.GetProperty("il_per_slot_max").GetInt32()
        );
        Assert.Equal(0, cost.GetProperty("allocated_bytes").GetInt32());
        Assert.InRange(cost.GetProperty("ram_bytes").GetInt32(), 10_000, 48_000);
        Assert.Equal("ExactScan.Run", cost.GetProperty("il_per_slot_by_method").EnumerateObject().First().Name);
    }
}
