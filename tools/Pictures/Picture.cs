using OnboardDecoder.Recordings;
using ScottPlot;
using SkiaSharp;

namespace OnboardDecoder.Plots;

/// <summary>What all plots share: their look, and saving them as PNG.</summary>
public static class Picture
{
    static Picture()
    {
        // On a Linux without ScottPlot's preferred fonts, its default is whichever font comes first.
        if (SKFontManager.Default.FontFamilies.Contains("DejaVu Sans"))
            Fonts.Default = "DejaVu Sans";
    }

    /// <summary>Colours for frames. Grey is left out, because the background has it.</summary>
    internal static Color[] FrameColours =>
        [.. new ScottPlot.Palettes.Category10().Colors.Where(colour => colour.R != colour.B)];

    /// <summary>Opens the file that a plot will be saved to, so that a bad path is found before the work is done.</summary>
    public static OutputFile? Open(string? path) =>
        path == null || Path.GetExtension(path).Equals(".png", StringComparison.OrdinalIgnoreCase)
            ? OutputFile.Optional(path)
            : throw new InputException(path, "plots are PNG pictures. End the name in .png.");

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
        using var surface = SKSurface.Create(
            new SKImageInfo(width * columns, height * ((panels.Count + columns - 1) / columns))
        );
        surface.Canvas.Clear(SKColors.White);
        foreach ((int index, Plot plot) in panels.Index())
        {
            using SKImage panel = SKImage.FromEncodedData(plot.GetImageBytes(width, height, ImageFormat.Png));
            surface.Canvas.DrawImage(panel, index % columns * width, index / columns * height);
            plot.Dispose();
        }

        using SKImage whole = surface.Snapshot();
        using SKData png = whole.Encode(SKEncodedImageFormat.Png, 100);
        png.SaveTo(file.Stream);
        file.Commit();
    }
}
