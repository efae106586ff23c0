using OnboardDecoder.Recordings;
using ScottPlot;
using ScottPlot.Plottables;

namespace OnboardDecoder.Plots;

/// <summary>A stretch of time and frequency.</summary>
internal readonly record struct Patch(double StartSeconds, double EndSeconds, double LowKilohertz, double HighKilohertz)
{
    public double MiddleKilohertz => (LowKilohertz + HighKilohertz) / 2;
}

/// <summary>Where a frame's hops lie, in order of time.</summary>
internal sealed record FramePatches(Patch[] Headers, Patch[] Fragments)
{
    public IEnumerable<Patch> Hops => Headers.Concat(Fragments);

    public (double Start, double End) Time => (Hops.First().StartSeconds, Fragments[^1].EndSeconds);
}

/// <summary>
/// A spectrogram in shades of grey, with frames marked on it. A few frames each get outlines in a colour of their own.
/// A crowd is covered in pale colours, so that what was not recovered stands out.
/// </summary>
/// <param name="Spectra">The energies at one time after another, lowest frequency first.</param>
/// <param name="Extent">What the spectra cover.</param>
internal sealed record SpectrogramPicture(
    string Title,
    IReadOnlyList<float[]> Spectra,
    Patch Extent,
    IReadOnlyList<FramePatches> Frames
)
{
    private const int WidthPixels = 1500;
    private const int PixelsPerColumn = 3;
    private const float OutlinePixels = 1.3f;
    private const float PathPixels = 1.5f;
    private const float FollowedPixels = 2.5f;
    private const double PathOpacity = 0.55;
    private const double HeaderTintOpacity = 0.35;
    private const double CoverOpacity = 0.85;
    private const double SmearCells = 0.75;
    private const double ScaleStepDb = 5;

    // The strongest cell in so many is black, so that a few very strong ones do not make the rest pale.
    private const int CellsPerBlackCell = 1000;

    // The scale spans at least this much, so that noise alone stays pale.
    private const double LeastRangeDb = 10;

    // This stands for the median of a silent recording, so that it can be divided by.
    private const double LeastMedian = 1e-30;

    private static readonly Color CrowdFragment = Color.FromHex("#a9cdf0");
    private static readonly Color CrowdHeader = Color.FromHex("#ffd699");

    private int Columns => Spectra[0].Length;

    public void Save(OutputFile file)
    {
        Plot plot = Picture.New(Title, "Time (s)", "From the centre of the band searched (kHz)");
        AddEnergies(plot);

        var shown = new ShownSpan(Extent.StartSeconds, Extent.EndSeconds, IsNarrowed: false);
        List<FramePatches> followed = shown.PickToFollow(Frames, frame => frame.Time);
        if (Frames.Count > PlotSpan.MostColouredFrames)
            AddCrowd(plot, followed);
        else
            AddEachInItsColour(plot, followed);

        Picture.AddKey(plot, "Dark and unmarked: not recovered", Colors.DimGray, Picture.SwatchPixels);
        plot.HideGrid();
        plot.Axes.SetLimits(RectangleOf(Extent));
        Picture.Save([plot], columns: 1, file, WidthPixels, Picture.HeightFor(Columns, PixelsPerColumn));
    }

    private static CoordinateRect RectangleOf(Patch patch) =>
        new(patch.StartSeconds, patch.EndSeconds, patch.LowKilohertz, patch.HighKilohertz);

    private static double Decibels(double ratio) => 10 * Math.Log10(ratio);

    private static void Outline(Plot plot, FramePatches frame, Color colour, float pixels)
    {
        foreach ((int index, Patch hop) in frame.Hops.Index())
        {
            Rectangle outline = plot.Add.Rectangle(RectangleOf(hop));
            outline.FillColor = index < frame.Headers.Length ? colour.WithAlpha(HeaderTintOpacity) : Colors.Transparent;
            outline.LineColor = colour;
            outline.LineWidth = pixels;
        }
    }

    private static void Join(Plot plot, FramePatches frame, Color colour)
    {
        foreach ((Patch hop, Patch next) in frame.Hops.Zip(frame.Hops.Skip(1)))
        {
            LinePlot leap = plot.Add.Line(hop.EndSeconds, hop.MiddleKilohertz, next.StartSeconds, next.MiddleKilohertz);
            leap.LineColor = colour;
            leap.LineWidth = PathPixels;
        }
    }

    private void Cover(Plot plot, IEnumerable<Patch> hops, Color colour)
    {
        // A hop darkens the whole of each cell that it touches, and those ends would be left as specks.
        double smearSeconds = SmearCells * (Extent.EndSeconds - Extent.StartSeconds) / Spectra.Count;
        foreach (Patch hop in hops)
        {
            Patch smeared = hop with
            {
                StartSeconds = hop.StartSeconds - smearSeconds,
                EndSeconds = hop.EndSeconds + smearSeconds,
            };
            Rectangle cover = plot.Add.Rectangle(RectangleOf(smeared));
            cover.FillColor = colour.WithAlpha(CoverOpacity);
            cover.LineWidth = 0;
        }
    }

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
        ScottPlot.Panels.ColorBar scale = plot.Add.ColorBar(map);
        scale.Label = "dB above the median";
        scale.Axis.TickGenerator = new ScottPlot.TickGenerators.NumericFixedInterval(ScaleStepDb);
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

    private void AddEachInItsColour(Plot plot, List<FramePatches> followed)
    {
        Color[] colours = Picture.FrameColours;
        foreach ((int index, FramePatches frame) in Frames.Index())
        {
            Color colour = colours[index % colours.Length];
            Outline(plot, frame, colour, OutlinePixels);
            if (followed.Contains(frame))
                Join(plot, frame, colour.WithAlpha(PathOpacity));
        }

        Picture.AddKey(
            plot,
            "Long, tinted box: a header",
            colours[0].WithAlpha(HeaderTintOpacity),
            Picture.SwatchPixels
        );
        Picture.AddKey(plot, "Short box: a payload fragment", colours[0]);
        Picture.AddKey(plot, "One colour or line: one frame", colours[1]);
    }

    private void AddCrowd(Plot plot, List<FramePatches> followed)
    {
        Cover(plot, Frames.SelectMany(frame => frame.Headers), CrowdHeader);
        Cover(plot, Frames.SelectMany(frame => frame.Fragments), CrowdFragment);
        Picture.AddKey(plot, "Recovered frames' headers", CrowdHeader, Picture.SwatchPixels);
        Picture.AddKey(plot, "Their payload fragments", CrowdFragment, Picture.SwatchPixels);

        FramePatches example = followed[followed.Count / 2];
        Outline(plot, example, Picture.HighlightRed, FollowedPixels);
        Join(plot, example, Picture.HighlightRed);
        Picture.AddKey(plot, "One frame, followed from hop to hop", Picture.HighlightRed);
    }
}
