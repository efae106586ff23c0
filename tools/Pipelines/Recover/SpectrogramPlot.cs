using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;
using ScottPlot;
using ScottPlot.Plottables;

namespace OnboardDecoder.Plots;

/// <summary>The start of a recording's spectrogram, with the recovered frames' fragments outlined. It is filled as the recording streams by.</summary>
public sealed class SpectrogramPlot(HopMap hops, ChannelPlacement placement)
{
    public const int MaxSeconds = 30;

    private static readonly double PartSeconds = Units.SlotSeconds / FlagDetector.PartsPerSlot;

    private readonly List<float[]> _parts = [];
    private readonly List<RecoveredFrame> _frames = [];

    public void AddPart(ReadOnlySpan<float> energies)
    {
        if (_parts.Count * PartSeconds < MaxSeconds)
            _parts.Add(energies.ToArray());
    }

    public void AddFrame(RecoveredFrame frame)
    {
        if (frame.Seconds < MaxSeconds)
            _frames.Add(frame);
    }

    public void Save(OutputFile file)
    {
        double seconds = _parts.Count * PartSeconds;
        Plot plot = Picture.New(
            $"{_frames.Count:N0} payloads recovered{(seconds < MaxSeconds ? "" : $" in the first {MaxSeconds} s")}: their fragments are outlined",
            "Time (s)",
            "From the channel's centre (kHz)"
        );
        float[] sorted = [.. _parts.SelectMany(part => part).Order()];
        double median = Math.Max(sorted[sorted.Length / 2], 1e-30);
        double[,] decibels = new double[placement.Columns, _parts.Count];
        for (int part = 0; part < _parts.Count; part++)
        {
            for (int column = 0; column < placement.Columns; column++)
                decibels[column, part] = 10 * Math.Log10(Math.Max(1, _parts[part][column] / median));
        }

        Heatmap map = plot.Add.Heatmap(decibels);
        var extent = new CoordinateRect(
            0,
            seconds,
            Kilohertz(-placement.Guard - 0.5),
            Kilohertz(placement.Columns - placement.Guard - 0.5)
        );
        (map.Colormap, map.FlipVertically, map.Rectangle) = (
            new ScottPlot.Colormaps.Grayscale().Reversed(),
            true,
            extent
        );
        map.ManualRange = new ScottPlot.Range(
            0,
            Math.Max(10, 10 * Math.Log10(sorted[^(1 + sorted.Length / 1000)] / median))
        );
        plot.Add.ColorBar(map).Label = "dB above the median";
        Color[] colours = Picture.FrameColours;
        foreach ((int index, RecoveredFrame frame) in _frames.Index())
        {
            double end = frame.EndSeconds(frame.Rate ?? placement.Rate);
            for (int fragment = 0; fragment < frame.Fragments; fragment++)
            {
                double start = frame.Seconds + fragment * Units.SlotSeconds;
                double middle =
                    Kilohertz(hops.Column(frame.Place.Sequence, fragment))
                    + (frame.Place.Hertz + frame.Place.Drift * (fragment + 0.5) * Units.SlotSeconds) / 1000;
                Rectangle outline = plot.Add.Rectangle(
                    start,
                    Math.Min(end, start + Units.SlotSeconds),
                    middle - 0.7,
                    middle + 0.7
                );
                (outline.FillColor, outline.LineColor, outline.LineWidth) = (
                    Colors.Transparent,
                    colours[index % colours.Length],
                    1.3f
                );
            }
        }

        plot.HideGrid();
        plot.Axes.SetLimits(extent);
        Picture.Save([plot], 1, file, 1500, Math.Clamp(2 * placement.Columns + 130, 500, 3600));
    }

    private double Kilohertz(double column) => ChannelPlacement.Hertz(placement.Rate, column) / 1000;
}
