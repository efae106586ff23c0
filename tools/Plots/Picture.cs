using OnboardDecoder.Recordings;
using ScottPlot;

namespace OnboardDecoder.Plots;

/// <summary>A PNG file that a plot is about to be saved to. Opening it first finds a bad path before the work is done.</summary>
public static class Picture
{
    public static OutputFile? Open(string? path) =>
        path == null || Path.GetExtension(path).Equals(".png", StringComparison.OrdinalIgnoreCase) ? OutputFile.Optional(path)
            : throw new InputException(path, "plots are PNG pictures. End the name in .png.");

    internal static void Save(Plot plot, OutputFile file, int width, int height)
    {
        UseSansSerif(plot);
        file.Stream.Write(plot.GetImageBytes(width, height, ImageFormat.Png));
        file.Commit();
    }

    /// <summary>On a Linux without ScottPlot's preferred fonts, its default is whichever font comes first.</summary>
    private static void UseSansSerif(Plot plot)
    {
        if (SkiaSharp.SKFontManager.Default.FontFamilies.Contains("DejaVu Sans"))
            plot.Font.Set("DejaVu Sans");
    }
}
