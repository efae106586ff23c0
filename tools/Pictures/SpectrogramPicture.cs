using OnboardDecoder.Recordings;
using ScottPlot;
using ScottPlot.Plottables;

namespace OnboardDecoder.Plots;

/// <summary>A stretch of time and frequency.</summary>
internal readonly record struct Patch(
    double StartSeconds,
    double EndSeconds,
    double LowKilohertz,
    double HighKilohertz
);

/// <summary>A spectrogram in shades of grey, with each frame's fragments outlined in a colour of its own.</summary>
/// <param name="Spectra">The energies at one time after another, lowest frequency first.</param>
/// <param name="Extent">What the spectra cover.</param>
/// <param name="Frames">For each frame, its fragments.</param>
internal sealed record SpectrogramPicture(
    string Title,
    IReadOnlyList<float[]> Spectra,
    Patch Extent,
    IReadOnlyList<Patch[]> Frames
)
{
    private const int WidthPixels = 1500;
    private const float OutlinePixels = 1.3f;

    // The strongest cell in so many is black, so that a few very strong ones do not make the rest pale.
    private const int CellsPerBlackCell = 1000;

    // The scale spans at least this much, so that noise alone stays pale.
    private const double LeastRangeDb = 10;

    // This stands for the median of a silent recording, so that it can be divided by.
    private const double LeastMedian = 1e-30;

    private int Columns => Spectra[0].Length;

    public void Save(OutputFile file)
    {
        Plot plot = Picture.New(Title, "Time (s)", "From the channel's centre (kHz)");
        AddEnergies(plot);
        AddOutlines(plot);
        plot.HideGrid();
        plot.Axes.SetLimits(RectangleOf(Extent));
        Picture.Save([plot], columns: 1, file, WidthPixels, Picture.HeightFor(Columns));
    }

    private static CoordinateRect RectangleOf(Patch patch) =>
        new(patch.StartSeconds, patch.EndSeconds, patch.LowKilohertz, patch.HighKilohertz);

    private static double Decibels(double ratio) => 10 * Math.Log10(ratio);

    private void AddEnergies(Plot plot)
    {
        float[] sorted = [.. Spectra.SelectMany(spectrum => spectrum).Order()];
        double median = Math.Max(sorted[sorted.Length / 2], LeastMedian);
        double black = sorted[^(1 + sorted.Length / CellsPerBlackCell)];

        Heatmap map = plot.Add.Heatmap(DecibelsAbove(median));
        map.Colormap = new ScottPlot.Colormaps.Grayscale().Reversed();
        map.FlipVertically = true;
        map.Rectangle = RectangleOf(Extent);
        map.ManualRange = new ScottPlot.Range(0, Math.Max(LeastRangeDb, Decibels(black / median)));
        plot.Add.ColorBar(map).Label = "dB above the median";
    }

    private double[,] DecibelsAbove(double median)
    {
        double[,] decibels = new double[Columns, Spectra.Count];
        foreach ((int time, float[] spectrum) in Spectra.Index())
        {
            for (int column = 0; column < spectrum.Length; column++)
                decibels[column, time] = Decibels(Math.Max(1, spectrum[column] / median));
        }

        return decibels;
    }

    private void AddOutlines(Plot plot)
    {
        Color[] colours = Picture.FrameColours;
        foreach ((int index, Patch[] fragments) in Frames.Index())
        {
            foreach (Patch fragment in fragments)
            {
                Rectangle outline = plot.Add.Rectangle(RectangleOf(fragment));
                outline.FillColor = Colors.Transparent;
                outline.LineColor = colours[index % colours.Length];
                outline.LineWidth = OutlinePixels;
            }
        }
    }
}
