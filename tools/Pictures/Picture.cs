using OnboardDecoder.Recordings;
using ScottPlot;
using SkiaSharp;

namespace OnboardDecoder.Plots;

/// <summary>What all plots share: their look, and saving them as PNG.</summary>
public static class Picture
{
    /// <summary>The thickness of a key that stands for an area, and not for a line.</summary>
    internal const float SwatchPixels = 8;

    private const string Font = "DejaVu Sans";
    private const int BestQuality = 100;

    static Picture()
    {
        // On a Linux without ScottPlot's preferred fonts, its default is whichever font comes first.
        if (SKFontManager.Default.FontFamilies.Contains(Font))
            Fonts.Default = Font;
    }

    internal static Color HighlightRed => Color.FromHex("#d62728");

    /// <summary>Colours for frames. Grey is left out, because the background has it.</summary>
    internal static Color[] FrameColours =>
        [.. new ScottPlot.Palettes.Category10().Colors.Where(colour => colour.R != colour.B)];

    /// <summary>Opens a plot's file, so that a bad path is found before the work is done.</summary>
    public static OutputFile? Open(string? path)
    {
        if (path != null && !Path.GetExtension(path).Equals(".png", StringComparison.OrdinalIgnoreCase))
            throw new InputException(path, "plots are PNG pictures. End the name in .png.");
        return OutputFile.Optional(path);
    }

    /// <summary>The height in pixels of a plot that has a channel's columns up its side.</summary>
    internal static int HeightFor(int columns, int pixelsPerColumn = 2)
    {
        const int TitleAndAxisPixels = 170;
        const int LeastPixels = 500;
        const int MostPixels = 3600;
        return Math.Clamp(pixelsPerColumn * columns + TitleAndAxisPixels, LeastPixels, MostPixels);
    }

    internal static Plot New(string title, string horizontal, string vertical)
    {
        var plot = new Plot();
        plot.Title(title);
        plot.XLabel(horizontal);
        plot.YLabel(vertical);
        return plot;
    }

    /// <summary>Adds an entry to a key that runs along the foot of a plot.</summary>
    internal static void AddKey(Plot plot, string label, Color colour, float pixels = 2)
    {
        const int LetterPixels = 14;
        if (plot.Legend.ManualItems.Count == 0)
        {
            plot.ShowLegend(Edge.Bottom);
            plot.Legend.FontSize = LetterPixels;
            plot.Legend.ShadowColor = Colors.Transparent;
        }

        var item = new LegendItem
        {
            LabelText = label,
            LineColor = colour,
            LineWidth = pixels,
        };
        plot.Legend.ManualItems.Add(item);
    }

    /// <summary>Saves plots of one size in a grid, and disposes of them.</summary>
    internal static void Save(IReadOnlyList<Plot> panels, int columns, OutputFile file, int width, int height)
    {
        List<(Plot, SKRectI)> placed = [];
        foreach ((int index, Plot plot) in panels.Index())
        {
            (int row, int column) = Math.DivRem(index, columns);
            placed.Add((plot, SKRectI.Create(column * width, row * height, width, height)));
        }

        Compose(placed, width * columns, file);
    }

    /// <summary>Saves plots one above another, each with its own height, and disposes of them.</summary>
    internal static void SaveStack(IEnumerable<(Plot Plot, int Height)> panels, OutputFile file, int width)
    {
        List<(Plot, SKRectI)> placed = [];
        int top = 0;
        foreach ((Plot plot, int height) in panels)
        {
            placed.Add((plot, SKRectI.Create(0, top, width, height)));
            top += height;
        }

        Compose(placed, width, file);
    }

    private static void Compose(List<(Plot Plot, SKRectI Place)> panels, int width, OutputFile file)
    {
        using var surface = SKSurface.Create(new SKImageInfo(width, panels[^1].Place.Bottom));
        surface.Canvas.Clear(SKColors.White);
        foreach ((Plot plot, SKRectI place) in panels)
        {
            byte[] drawn = plot.GetImageBytes(place.Width, place.Height, ImageFormat.Png);
            using SKImage panel = SKImage.FromEncodedData(drawn);
            surface.Canvas.DrawImage(panel, place.Left, place.Top);
            plot.Dispose();
        }

        using SKImage whole = surface.Snapshot();
        using SKData png = whole.Encode(SKEncodedImageFormat.Png, BestQuality);
        png.SaveTo(file.Stream);
        file.Commit();
    }
}
