using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using ScottPlot;
using ScottPlot.Plottables;

namespace OnboardDecoder.Plots;

/// <summary>A span of a matrix, with the found frames drawn over it. It fills as the matrix streams by.</summary>
public sealed class MatrixPlot(HopMap hops, int columns)
{
    /// <summary>More slots would be narrower than a pixel.</summary>
    public const int MaxSlots = 1200;

    internal const double MaxSeconds = MaxSlots * Units.SlotSeconds;

    private const int WidthPixels = 1400;

    // The share of white in the colour of the cells that a hop spills into.
    private const double SpillPaleness = 0.45;

    // A cell holds the place of its colour in the palette: free, busy, the frames' colours, and then those paled.
    private const int FreeCell = 0;
    private const int BusyCell = 1;
    private const int FirstFrameColour = 2;

    private static readonly Color BusyGrey = Color.FromHex("#606060");
    private static readonly Color OrdinaryBlue = Color.FromHex("#7fadda");

    private readonly FlagMatrix _matrix = new(0, columns);
    private readonly List<Frame> _frames = [];
    private HashSet<Frame> _highlighted = [];
    private string? _highlightReason;
    private long _slotsSeen;
    private long _framesSeen;

    internal PlotSpan Span { get; init; }

    /// <summary>Is told which span was drawn, if that is not what the user would expect.</summary>
    internal TextWriter? Messages { get; init; }

    private int Guard => (columns - hops.Columns) / 2;

    private long FirstSlot => SlotAt(Span.From);

    private long EndSlot => SlotAt(Span.EndWithin(MaxSeconds));

    public void AddRow(ReadOnlySpan<ushort> row)
    {
        if (_slotsSeen >= FirstSlot && _slotsSeen < EndSlot)
            _matrix.Append(row);
        _slotsSeen++;
    }

    public void AddFrame(Frame frame)
    {
        if (frame.Channel != 0)
            return;

        _framesSeen++;
        if (Touches(frame, FirstSlot, EndSlot))
            _frames.Add(frame);
    }

    /// <summary>Draws these of the added frames in red and the rest in blue, instead of in many colours.</summary>
    /// <param name="reason">What sets them apart, to follow "The 12 that" in the key.</param>
    public void Highlight(IEnumerable<Frame> frames, string reason)
    {
        _highlighted = [.. frames];
        _highlightReason = reason;
    }

    public void Save(OutputFile file)
    {
        Span.RequireReachedBy(_slotsSeen * Units.SlotSeconds);
        double keptUntil = (FirstSlot + _matrix.Slots) * Units.SlotSeconds;
        ShownSpan shown = Span.Choose(keptUntil, _frames.Select(frame => frame.Slot * Units.SlotSeconds));
        (long firstSlot, long endSlot) = (SlotAt(shown.From), SlotAt(shown.To));
        List<Frame> frames = _frames.FindAll(frame => Touches(frame, firstSlot, endSlot));

        string title =
            $"{_framesSeen:N0} frames found in all, {frames.Count:N0} of them in view: {shown}, "
            + $"or slots {firstSlot:N0} to {endSlot - 1:N0}";
        Plot plot = Picture.New(title, "Slot (102.4 ms)", "Column (488 Hz)");
        Draw(plot, frames, shown);
        plot.HideGrid();
        plot.Axes.SetLimits(firstSlot - 0.5, endSlot - 0.5, -Guard - 0.5, columns - Guard - 0.5);
        Picture.Save([plot], 1, file, WidthPixels, Picture.HeightFor(columns));

        if (shown.Explain(isCut: Span.To == null && _slotsSeen > EndSlot) is string explanation)
            Messages?.WriteLine(explanation);
    }

    /// <summary>The slot that a time lies in. The slack keeps a slot's own start from rounding down.</summary>
    private static long SlotAt(double seconds) => (long)(seconds / Units.SlotSeconds + 1e-6);

    private long FirstSlotOf(Frame frame) => HopCells.Of(hops, frame, -HopCells.HeadersOf(frame)).FirstSlot;

    private bool Touches(Frame frame, long firstSlot, long endSlot) =>
        frame.Slot + frame.Fragments > firstSlot && FirstSlotOf(frame) < endSlot;

    private (double Start, double End) TimeOf(Frame frame) =>
        (FirstSlotOf(frame) * Units.SlotSeconds, (frame.Slot + frame.Fragments) * Units.SlotSeconds);

    /// <summary>A few frames each get a colour. A crowd is blue, with only those in red that are set apart.</summary>
    private void Draw(Plot plot, List<Frame> frames, ShownSpan shown)
    {
        bool hasHighlight = _highlightReason != null;
        bool isInTwoColours = hasHighlight || frames.Count > PlotSpan.MostColouredFrames;
        List<Frame> joined = shown.PickToFollow(hasHighlight ? frames.FindAll(_highlighted.Contains) : frames, TimeOf);
        HashSet<Frame> red = hasHighlight ? _highlighted : [.. joined];

        Color[] frameColours = isInTwoColours ? [OrdinaryBlue, Picture.HighlightRed] : Picture.FrameColours;
        Color[] spillColours = Array.ConvertAll(frameColours, colour => colour.MixedWith(Colors.White, SpillPaleness));
        Color[] palette = [Colors.White, BusyGrey, .. frameColours, .. spillColours];
        int ColourOf(Frame frame)
        {
            if (isInTwoColours)
                return FirstFrameColour + (red.Contains(frame) ? 1 : 0);
            return FirstFrameColour + frames.IndexOf(frame) % frameColours.Length;
        }

        // Red frames come last, so that they show where frames share a cell.
        Frame[] ordered = [.. frames.OrderBy(red.Contains)];
        double[,] cells = BusyCells();
        foreach (Frame frame in ordered)
            PaintSpill(cells, frame, ColourOf(frame) + frameColours.Length);
        foreach (Frame frame in ordered)
            Paint(cells, frame, ColourOf(frame));
        AddCells(plot, cells, palette);

        foreach (Frame frame in joined)
            Join(plot, frame, palette[ColourOf(frame)]);
        AddKeys(plot, isInTwoColours, frames.Count(red.Contains));
    }

    private void AddKeys(Plot plot, bool isInTwoColours, int redFrames)
    {
        if (isInTwoColours)
        {
            string red =
                _highlightReason == null
                    ? "A few of them, joined up from hop to hop"
                    : $"The {redFrames:N0} that {_highlightReason} (some joined)";
            Picture.AddKey(plot, "Found frames' hops", OrdinaryBlue, Picture.SwatchPixels);
            Picture.AddKey(plot, red, Picture.HighlightRed);
        }
        else
        {
            const string Coloured = "A found frame's headers and fragments. Each has a colour, and a few are joined up";
            Picture.AddKey(plot, Coloured, Picture.FrameColours[0], Picture.SwatchPixels);
        }

        Picture.AddKey(plot, "Busy, but unexplained", BusyGrey, Picture.SwatchPixels);
    }

    private double[,] BusyCells()
    {
        double[,] cells = new double[columns, _matrix.Slots];
        for (int slot = 0; slot < _matrix.Slots; slot++)
        {
            for (int column = 0; column < columns; column++)
                cells[column, slot] = _matrix[slot, column] ? BusyCell : FreeCell;
        }

        return cells;
    }

    private void Paint(double[,] cells, Frame frame, int colour)
    {
        for (int hop = -HopCells.HeadersOf(frame); hop < frame.Fragments; hop++)
        {
            (long firstSlot, long lastSlot, int column) = HopCells.Of(hops, frame, hop);
            int matrixColumn = Guard + column;
            for (long slot = firstSlot - FirstSlot; slot <= lastSlot - FirstSlot; slot++)
            {
                if (!_matrix.Contains(slot, matrixColumn))
                    continue;

                // A frame can be found without its headers' energy, so none is drawn that the matrix does not have.
                if (hop >= 0 || _matrix[(int)slot, matrixColumn])
                    cells[matrixColumn, slot] = colour;
            }
        }
    }

    /// <summary>
    /// A hop of real air keeps to neither slots nor columns, so it also explains the busy cells around its own.
    /// </summary>
    private void PaintSpill(double[,] cells, Frame frame, int colour)
    {
        bool isRealAir = frame.DataRate != null;
        if (!isRealAir)
            return;

        for (int hop = -HopCells.HeadersOf(frame); hop < frame.Fragments; hop++)
        {
            (long firstSlot, long lastSlot, int column) = HopCells.Of(hops, frame, hop);
            for (long slot = firstSlot - FirstSlot - 1; slot <= lastSlot - FirstSlot + 1; slot++)
            {
                for (int near = Guard + column - 1; near <= Guard + column + 1; near++)
                {
                    if (_matrix.Contains(slot, near) && _matrix[(int)slot, near])
                        cells[near, slot] = colour;
                }
            }
        }
    }

    private void AddCells(Plot plot, double[,] cells, Color[] palette)
    {
        double left = FirstSlot - 0.5;
        var extent = new CoordinateRect(left, left + _matrix.Slots, -Guard - 0.5, columns - Guard - 0.5);
        Heatmap map = plot.Add.Heatmap(cells);
        map.Colormap = new ScottPlot.Colormaps.CustomPalette(palette);

        // ScottPlot cuts the range into one step fewer than there are colours, and gives the last to what lies above.
        map.ManualRange = new ScottPlot.Range(-0.5, palette.Length - 1.5);
        map.FlipVertically = true;
        map.Rectangle = extent;
        map.Update();
    }

    /// <summary>Draws a line through a frame's hops. It runs level along each header.</summary>
    private void Join(Plot plot, Frame frame, Color colour)
    {
        List<Coordinates> path = [];
        for (int hop = -HopCells.HeadersOf(frame); hop < frame.Fragments; hop++)
        {
            (long firstSlot, long lastSlot, int column) = HopCells.Of(hops, frame, hop);
            path.Add(new Coordinates(firstSlot, column));
            if (lastSlot > firstSlot)
                path.Add(new Coordinates(lastSlot, column));
        }

        plot.Add.ScatterLine(path, colour.WithAlpha(0.7)).LineWidth = 1.5f;
    }
}
