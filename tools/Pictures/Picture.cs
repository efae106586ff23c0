using OnboardDecoder.Recordings;
using ScottPlot;
using SkiaSharp;

namespace OnboardDecoder.Plots;

/// <summary>What all plots share: their look, and saving them as PNG.</summary>
public static class Picture
{
    private const string Font = "DejaVu Sans";
    private const int BestQuality = 100;

    static Picture()
    {
        // On a Linux without ScottPlot's preferred fonts, its default is whichever font comes first.
        if (SKFontManager.Default.FontFamilies.Contains(Font))
            Fonts.Default = Font;
    }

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
    internal static int HeightFor(int columns)
    {
        const int PixelsPerColumn = 2;
        const int TitleAndAxisPixels = 130;
        const int LeastPixels = 500;
        const int MostPixels = 3600;
        return Math.Clamp(PixelsPerColumn * columns + TitleAndAxisPixels, LeastPixels, MostPixels);
    }

    internal static Plot New(string title, string horizontal, string vertical)
    {
        var plot = new Plot();
        plot.Title(title);
        plot.XLabel(horizontal);
        plot.YLabel(vertical);
        return plot;
    }

    /// <summary>Saves plots of one size in a grid, and disposes of them.</summary>
    internal static void Save(IReadOnlyList<Plot> panels, int columns, OutputFile file, int width, int height)
    {
        int rows = (panels.Count + columns - 1) / columns;
        using var surface = SKSurface.Create(new SKImageInfo(width * columns, height * rows));
        surface.Canvas.Clear(SKColors.White);
        foreach ((int index, Plot plot) in panels.Index())
        {
            using SKImage panel = SKImage.FromEncodedData(plot.GetImageBytes(width, height, ImageFormat.Png));
            (int row, int column) = Math.DivRem(index, columns);
            surface.Canvas.DrawImage(panel, column * width, row * height);
            plot.Dispose();
        }

        using SKImage whole = surface.Snapshot();
        using SKData png = whole.Encode(SKEncodedImageFormat.Png, BestQuality);
        png.SaveTo(file.Stream);
        file.Commit();
    }
}
