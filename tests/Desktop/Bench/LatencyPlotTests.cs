using OnboardDecoder.Bench;
using OnboardDecoder.Pipelines;
using SkiaSharp;

namespace OnboardDecoder.Tests;

public sealed class LatencyPlotTests : IDisposable
{
    private static readonly SKColor CurveBlue = SKColor.Parse("#1f77b4");

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void OnlyWhatWasMeasuredGetsACurve()
    {
        var measured = new SlotComparison(new DecoderSettings());
        for (int milliseconds = 1; milliseconds <= 50; milliseconds++)
            measured.Turnaround.Add(milliseconds);
        using (OutputFile file = Plots.Picture.Open(_work["p.png"]))
            LatencyPlot.Save(measured, file);

        using var picture = SKBitmap.Decode(_work["p.png"]);
        SKColor[][] panels = [.. picture.Pixels.Chunk(picture.Width * picture.Height / 3)];
        Assert.Equal([false, true, false], panels.Select(panel => panel.Contains(CurveBlue)));
    }
}
