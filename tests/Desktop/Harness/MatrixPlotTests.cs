using OnboardDecoder.Plots;
using SkiaSharp;

namespace OnboardDecoder.Tests;

public sealed class MatrixPlotTests : IDisposable
{
    private const int Slots = 30;
    private const int Fragments = 10;

    // The key at the foot of the picture has a swatch of each colour.
    private const int KeyPixels = 70;

    private static readonly SKColor HighlightRed = SKColor.Parse("#d62728");
    private static readonly SKColor UnexplainedGrey = SKColor.Parse("#606060");

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData(DataRate.DR8, true, 7)]
    [InlineData(DataRate.DR9, true, 5)]
    [InlineData(DataRate.DR8, false, 0)]
    public void AFrameIsDrawnWithTheHeadersOfItsRateWhereTheyLeftEnergy(DataRate rate, bool isBusy, int headerSlots)
    {
        var frame = new Frame(Slot: 12, Sequence: 77, Offset: 3, Fragments);

        double pixelsPerSlot = (double)RedWidth(frame, isBusy) / Fragments;
        double redSlots = RedWidth(frame with { DataRate = (byte)rate }, isBusy) / pixelsPerSlot;

        Assert.Equal(Fragments + headerSlots, Math.Round(redSlots));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void RealAirLeavesGreyCellsOnlyWhereNoFrameWasFound(bool isFound)
    {
        var traffic = new AirTraffic(DataRate.DR8, Slots: 60, Frames: 5);
        Pass pass = new ModelDetector { MissRate = 0, FalseRate = 0 }.Observe(traffic, new Random(1));
        var plot = new MatrixPlot(new HopMap(pass.Settings), pass.Matrix.Columns);
        FlagMatrix.Load(pass.Matrix.Reader().Observe(plot.AddRow));
        foreach (Frame frame in isFound ? pass.Truth : [])
            plot.AddFrame(frame);
        using (OutputFile file = Picture.Open(_work["plot.png"]))
            plot.Save(file);

        // The edges of the letters have a few pixels of every grey.
        using var picture = SKBitmap.Decode(_work["plot.png"]);
        int greyPixels = picture.Pixels.SkipLast(KeyPixels * picture.Width).Count(pixel => pixel == UnexplainedGrey);
        Assert.Equal(isFound, greyPixels < 300);
    }

    /// <summary>Draws the frame alone, and counts the columns of pixels that have some of its cells' colour.</summary>
    private int RedWidth(Frame frame, bool isBusy)
    {
        var hops = new HopMap(new DecoderSettings());
        var plot = new MatrixPlot(hops, hops.Columns);
        ushort[] row = Rows.New(hops.Columns);
        Array.Fill(row, isBusy ? ushort.MaxValue : ushort.MinValue);
        for (int slot = 0; slot < Slots; slot++)
            plot.AddRow(row);
        plot.AddFrame(frame);
        plot.Highlight([frame], "are under test");
        using (OutputFile file = Picture.Open(_work["plot.png"]))
            plot.Save(file);

        using var picture = SKBitmap.Decode(_work["plot.png"]);
        int width = picture.Width;
        return picture
            .Pixels.SkipLast(KeyPixels * width)
            .Index()
            .Where(pixel => pixel.Item == HighlightRed)
            .DistinctBy(pixel => pixel.Index % width)
            .Count();
    }
}
