using OnboardDecoder.Plots;
using SkiaSharp;

namespace OnboardDecoder.Tests;

public sealed class PlotSpanTests : IDisposable
{
    private const string Decode = "decode @matrix.csv --data-rate DR8";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData(0, null, 100, 0, 30)]
    [InlineData(0, null, 200, 22, 27)]
    [InlineData(0, null, 2800, 24, 27)]
    [InlineData(20, null, 2800, 20, 23)]
    [InlineData(0, 30.0, 2800, 0, 30)]
    public void ACrowdIsNarrowedToWhereItIsUnlessTheUserGaveAnEnd(
        double from,
        double? to,
        int frames,
        double shownFrom,
        double shownTo
    )
    {
        IEnumerable<double> starts = Enumerable.Range(0, frames).Select(frame => 20 + 10.0 * frame / frames);
        ShownSpan shown = new PlotSpan(from, to).Choose(keptUntil: 30, starts);
        Assert.Equal((shownFrom, shownTo), (shown.From, shown.To));
    }

    [Fact]
    public void DecodeSaysWhichSpanItChose()
    {
        _work.Run("simulate @. --data-rate DR8 --slots 200 --frames 200").Succeeds();
        Assert.Matches(@"The picture shows \d+ to \d+ s", _work.Run($"{Decode} --plot @p.png").Succeeds().Messages);
        Assert.DoesNotContain("picture", _work.Run($"{Decode} --plot @p.png --plot-span 2:18").Succeeds().Messages);
        _work.AssertIsPicture("p.png");
    }

    [Theory]
    [InlineData(200, 210, true)]
    [InlineData(190, 200, false)]
    public void ALateSpanShowsItsOwnFrames(double from, double to, bool isInView)
    {
        var hops = new HopMap(new DecoderSettings());
        var plot = new MatrixPlot(hops, hops.Columns) { Span = new PlotSpan(from, to) };
        for (int slot = 0; slot < 2100; slot++)
            plot.AddRow(Rows.New(hops.Columns));
        plot.AddFrame(new Frame(Slot: 2000, Sequence: 77, Offset: 3, Fragments: 30));
        using (OutputFile file = Picture.Open(_work["p.png"]))
            plot.Save(file);

        // The key has a small swatch of the first frame's colour, and the frame's cells add to that.
        using var picture = SKBitmap.Decode(_work["p.png"]);
        SKColor firstColour = SKColor.Parse("#1f77b4");
        Assert.Equal(isInView, picture.Pixels.Count(pixel => pixel == firstColour) > 400);
    }

    [Theory]
    [InlineData("--plot-span 1:5", "is for --plot")]
    [InlineData("--plot @p.png --plot-span 5", "FROM:TO")]
    [InlineData("--plot @p.png --plot-span 1:nan", "FROM:TO")]
    [InlineData("--plot @p.png --plot-span 5:1", "must end")]
    [InlineData("--plot @p.png --plot-span 0:500", "holds 122.88 s")]
    [InlineData("--plot @p.png --plot-span 50:", "the input ends at 6.1 s")]
    public void ASpanThatCannotBeDrawnIsRefused(string options, string phrase)
    {
        _work.Run("simulate @. --data-rate DR8 --slots 60 --frames 2").Succeeds();
        _work.Run($"{Decode} {options}").IsRefused(phrase);
        Assert.DoesNotContain("p.png", _work.Files);
    }
}
