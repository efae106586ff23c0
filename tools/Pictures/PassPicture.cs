using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace OnboardDecoder.Plots;

/// <summary>A pass: its frames against time and Doppler, and beneath them effort, slot time and losses.</summary>
internal sealed class PassPicture(PassRecord pass, ShownSpan shown)
{
    private const int WidthPixels = 1300;
    private const int FramesHeightPixels = 420;
    private const int StripHeightPixels = 205;
    private const int LinePixels = 2;
    private const int LossMarkerPixels = 8;
    private const int MostTimeTicks = 16;

    // Dots shrink and pale when they are many, so that a crowd shows its density.
    private const int MostLargeDots = 600;
    private const int LargeDotPixels = 7;
    private const int SmallDotPixels = 4;
    private const double SmallDotOpacity = 0.55;

    // The axes run a little past the data, so that it stands clear of the frame.
    private const double Headroom = 1.15;
    private const double TimeMargin = 0.01;
    private const double LeastReachKilohertz = 5;

    // Every panel has the same margins, so that one moment lies on one vertical line. The keys stand in the right one.
    private static readonly PixelPadding Margins = new(left: 80, right: 230, bottom: 50, top: 44);

    public void Save(OutputFile file)
    {
        (Plot Plot, int Height)[] panels =
        [
            (DrawFrames(), FramesHeightPixels),
            (DrawEffort(), StripHeightPixels),
            (DrawSlotTime(), StripHeightPixels),
            (DrawLosses(), StripHeightPixels),
        ];
        foreach ((Plot plot, _) in panels)
            Finish(plot);

        List<(double Seconds, long Count)> resets = pass.Losses(LossKind.Resets);
        if (resets.Count > 0)
        {
            string label = $"Board reset: {resets.Sum(reset => reset.Count):N0}";
            Key(panels[0].Plot, label, Colors.Black, LinePattern.Dotted);
        }

        panels[^1].Plot.XLabel("Time (s)");
        Picture.SaveStack(panels, file, WidthPixels);
    }

    private static void Key(Plot plot, string label, Color colour, LinePattern pattern) =>
        plot.Legend.ManualItems.Add(
            new LegendItem
            {
                LabelText = label,
                LineColor = colour,
                LineWidth = LinePixels,
                LinePattern = pattern,
            }
        );

    private Plot DrawFrames()
    {
        string sample = pass.Dots.Count < pass.Frames ? $", of which {pass.Dots.Count:N0} are drawn at random" : "";
        string title = $"{pass.Frames:N0} frames reported from {shown}{sample}. Each dot is a frame";
        Plot plot = Picture.New(title, "", "Doppler, with grid offset (kHz)");
        bool isCrowd = pass.Dots.Count > MostLargeDots;
        var rates = pass.Dots.GroupBy(dot => dot.DataRate).OrderBy(rate => rate.Key);
        foreach ((int index, IGrouping<byte?, FrameDot> rate) in rates.Index())
        {
            Color colour = Picture.FrameColours[index % Picture.FrameColours.Length];
            List<Coordinates> places = [.. rate.Select(dot => new Coordinates(dot.Seconds, dot.Kilohertz))];
            Scatter dots = plot.Add.ScatterPoints(places, isCrowd ? colour.WithAlpha(SmallDotOpacity) : colour);
            dots.MarkerSize = isCrowd ? SmallDotPixels : LargeDotPixels;
            dots.LegendText = rate.Key == null ? "Frame" : $"DR{rate.Key} frame";
        }

        double reach = pass.Dots.Select(dot => Math.Abs(dot.Kilohertz)).Append(LeastReachKilohertz).Max();
        plot.Axes.SetLimitsY(-Headroom * reach, Headroom * reach);
        return plot;
    }

    private Plot DrawEffort()
    {
        Plot plot = Picture.New($"Effort: below {Effort.Full}, the board searches less to keep up", "", "Effort");
        AddSteps(plot, stretch => stretch.Effort, Colors.C2, "Effort");
        plot.Axes.Left.TickGenerator = new NumericFixedInterval(Effort.Full / 2);
        plot.Axes.SetLimitsY(-1, Effort.Full + 1);
        return plot;
    }

    private Plot DrawSlotTime()
    {
        const double SlotMilliseconds = 1000 * Units.SlotSeconds;
        Plot plot = Picture.New("The board's time for a slot", "", "Milliseconds");
        AddSteps(plot, stretch => stretch.WorstMilliseconds, Colors.C1, "Worst");
        AddSteps(plot, stretch => stretch.MeanMilliseconds, Colors.C0, "Mean");
        plot.Add.HorizontalLine(SlotMilliseconds, 1, Picture.HighlightRed, LinePattern.Dashed).LegendText =
            "A slot lasts 102.4 ms";
        double top = pass.Health.Select(stretch => stretch.WorstMilliseconds).Append(SlotMilliseconds).Max();
        plot.Axes.SetLimitsY((1 - Headroom) * top / 2, Headroom * top);
        return plot;
    }

    private Plot DrawLosses()
    {
        (LossKind Kind, string Name, Color Colour, MarkerShape Shape)[] kinds =
        [
            (LossKind.Slots, "Slots missed", Picture.HighlightRed, MarkerShape.FilledCircle),
            (LossKind.Frames, "Frames not sent", Colors.C4, MarkerShape.FilledSquare),
            (LossKind.Packets, "Packets lost", Colors.C5, MarkerShape.FilledTriangleUp),
        ];
        Plot plot = Picture.New("Losses, at the time when they became known", "", "Count");
        long most = 0;
        foreach ((LossKind kind, string name, Color colour, MarkerShape shape) in kinds)
        {
            List<(double Seconds, long Count)> losses = pass.Losses(kind);
            foreach ((double seconds, long count) in losses)
            {
                plot.Add.Marker(seconds, count, shape, LossMarkerPixels, colour);
                most = Math.Max(most, count);
            }

            var key = new LegendItem
            {
                LabelText = $"{name}: {losses.Sum(loss => loss.Count):N0}",
                MarkerStyle = new MarkerStyle(shape, LossMarkerPixels, colour),
            };
            plot.Legend.ManualItems.Add(key);
        }

        if (most == 0)
            plot.Title("Losses: none was reported");
        plot.Axes.Left.TickGenerator = new NumericAutomatic { IntegerTicksOnly = true };
        plot.Axes.SetLimitsY(0, Headroom * Math.Max(1, most));
        return plot;
    }

    /// <summary>Draws a level for each stretch. The line breaks where no housekeeping covers the time.</summary>
    private void AddSteps(Plot plot, Func<HealthStretch, double> valueOf, Color colour, string name)
    {
        if (pass.Health.Count == 0)
        {
            plot.Add.Annotation("No housekeeping came in this time", Alignment.MiddleCenter);
            return;
        }

        List<List<Coordinates>> runs = [];
        foreach (HealthStretch stretch in pass.Health)
        {
            if (runs.Count == 0 || runs[^1][^1].X < stretch.From)
                runs.Add([]);
            runs[^1].Add(new Coordinates(stretch.From, valueOf(stretch)));
            runs[^1].Add(new Coordinates(stretch.To, valueOf(stretch)));
        }

        foreach (List<Coordinates> run in runs)
            plot.Add.ScatterLine(run, colour).LineWidth = LinePixels;
        Key(plot, name, colour, LinePattern.Solid);
    }

    /// <summary>A round step for the time axis. Left to themselves, the panels choose different ones.</summary>
    private double TickSeconds()
    {
        double least = (shown.To - shown.From) / MostTimeTicks;
        double decade = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double[] steps = [decade, 2 * decade, 5 * decade];
        return steps.FirstOrDefault(step => step >= least, 10 * decade);
    }

    private void Finish(Plot plot)
    {
        foreach ((double seconds, _) in pass.Losses(LossKind.Resets))
            plot.Add.VerticalLine(seconds, LinePixels, Colors.Black, LinePattern.Dotted);

        double margin = TimeMargin * (shown.To - shown.From);
        plot.Axes.SetLimitsX(shown.From - margin, shown.To + margin);
        plot.Axes.Bottom.TickGenerator = new NumericFixedInterval(TickSeconds());
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.ShowLegend(Edge.Right);
        plot.Layout.Fixed(Margins);
    }
}
