using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using ScottPlot;
using ScottPlot.Plottables;

namespace OnboardDecoder.Plots;

/// <summary>The start of a matrix, with the found frames drawn over it. It fills as the matrix streams by.</summary>
public sealed class MatrixPlot(HopMap hops, int columns)
{
    /// <summary>More slots would be narrower than a pixel.</summary>
    public const int MaxSlots = 1200;

    private const int WidthPixels = 1400;

    // Joining every frame's hops would hide the matrix. A few show what a frame looks like.
    private const int JoinedFrames = 3;

    // The share of white in the colour of the cells that a hop spills into.
    private const double SpillPaleness = 0.45;

    // A cell holds the place of its colour in the palette: free, busy, the frames' colours, and then those paled.
    private const int FreeCell = 0;
    private const int BusyCell = 1;
    private const int FirstFrameColour = 2;

    private static readonly Color BusyGrey = Color.FromHex("#606060");
    private static readonly Color OrdinaryBlue = Color.FromHex("#7fadda");
    private static readonly Color HighlightRed = Color.FromHex("#d62728");

    private readonly FlagMatrix _matrix = new(0, columns);
    private readonly List<Frame> _frames = [];
    private HashSet<Frame> _highlighted = [];
    private string? _highlightReason;
    private bool _isCut;

    private int Guard => (columns - hops.Columns) / 2;

    public void AddRow(ReadOnlySpan<ushort> row)
    {
        if (_matrix.Slots < MaxSlots)
            _matrix.Append(row);
        else
            _isCut = true;
    }

    public void AddFrame(Frame frame)
    {
        if (frame.Slot < MaxSlots && frame.Channel == 0)
            _frames.Add(frame);
    }

    /// <summary>Draws these of the added frames in red and the rest in blue, instead of in many colours.</summary>
    /// <param name="reason">What sets them apart, to follow "red ones" in the title.</param>
    public void Highlight(IEnumerable<Frame> frames, string reason)
    {
        _highlighted = [.. frames];
        _highlightReason = reason;
    }

    public void Save(OutputFile file)
    {
        Plot plot = Picture.New(Title(), "Slot (102.4 ms)", "Column (488 Hz)");
        Color[] frameColours = _highlightReason == null ? Picture.FrameColours : [OrdinaryBlue, HighlightRed];
        Color[] spillColours = Array.ConvertAll(frameColours, colour => colour.MixedWith(Colors.White, SpillPaleness));
        Color[] palette = [Colors.White, BusyGrey, .. frameColours, .. spillColours];

        // Highlighted frames come last, so that they show where frames share a cell.
        (int Index, Frame Frame)[] frames = [.. _frames.OrderBy(_highlighted.Contains).Index()];
        double[,] cells = BusyCells();
        foreach ((int index, Frame frame) in frames)
            PaintSpill(cells, frame, ColourOf(frame, index, frameColours) + frameColours.Length);
        foreach ((int index, Frame frame) in frames)
            Paint(cells, frame, ColourOf(frame, index, frameColours));
        CoordinateRect extent = AddCells(plot, cells, palette);

        foreach ((int index, Frame frame) in FramesToJoin())
            Join(plot, frame, palette[ColourOf(frame, index, frameColours)]);

        plot.HideGrid();
        plot.Axes.SetLimits(extent);
        Picture.Save([plot], 1, file, WidthPixels, Picture.HeightFor(columns));
    }

    private string Title()
    {
        string found = $"{_frames.Count:N0} frames found" + (_isCut ? $" in the first {MaxSlots:N0} slots" : "");
        if (_highlightReason == null)
            return $"{found}: their hops in colour, a few joined up; unexplained cells in grey";

        int highlighted = _frames.Count(_highlighted.Contains);
        return $"{found}, in blue and red. The {highlighted:N0} red ones {_highlightReason}; "
            + "a few are joined up. Grey is unexplained";
    }

    private int ColourOf(Frame frame, int index, Color[] frameColours)
    {
        if (_highlightReason != null)
            return FirstFrameColour + (_highlighted.Contains(frame) ? 1 : 0);
        return FirstFrameColour + index % frameColours.Length;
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
            for (long slot = firstSlot; slot <= lastSlot; slot++)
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
            for (long slot = firstSlot - 1; slot <= lastSlot + 1; slot++)
            {
                for (int near = Guard + column - 1; near <= Guard + column + 1; near++)
                {
                    if (_matrix.Contains(slot, near) && _matrix[(int)slot, near])
                        cells[near, slot] = colour;
                }
            }
        }
    }

    private CoordinateRect AddCells(Plot plot, double[,] cells, Color[] palette)
    {
        var extent = new CoordinateRect(-0.5, _matrix.Slots - 0.5, -Guard - 0.5, columns - Guard - 0.5);
        Heatmap map = plot.Add.Heatmap(cells);
        map.Colormap = new ScottPlot.Colormaps.CustomPalette(palette);

        // ScottPlot cuts the range into one step fewer than there are colours, and gives the last to what lies above.
        map.ManualRange = new ScottPlot.Range(-0.5, palette.Length - 1.5);
        map.FlipVertically = true;
        map.Rectangle = extent;
        map.Update();
        return extent;
    }

    private IEnumerable<(int Index, Frame Frame)> FramesToJoin()
    {
        List<Frame> frames = _highlightReason == null ? _frames : _frames.FindAll(_highlighted.Contains);
        int every = Math.Max(1, (frames.Count + JoinedFrames - 1) / JoinedFrames);
        return frames.Index().Where(frame => frame.Index % every == every / 2);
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
