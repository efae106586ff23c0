using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using ScottPlot;
using ScottPlot.Plottables;

namespace OnboardDecoder.Plots;

/// <summary>The start of a matrix, with the found frames drawn over it. It is filled as the matrix streams by.</summary>
public sealed class MatrixPlot(HopMap hops, int columns)
{
    /// <summary>More slots would be narrower than a pixel.</summary>
    public const int MaxSlots = 1200;

    // Joining every frame's hops would hide the matrix. A few show what a frame looks like.
    private const int JoinedFrames = 3;

    private readonly FlagMatrix _matrix = new(0, columns);
    private readonly List<Frame> _frames = [];
    private bool _isCut;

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

    public void Save(OutputFile file)
    {
        string title = $"{_frames.Count:N0} frames found{(_isCut ? $" in the first {MaxSlots:N0} slots" : "")}: fragments in colour, a few joined up; other busy cells in grey";
        Plot plot = Picture.New(title, "Slot (102.4 ms)", "Column (488 Hz)");
        Color[] colours = [Colors.White, Color.FromHex("#c8c8c8"), .. Picture.FrameColours];
        double[,] cells = new double[columns, _matrix.Slots];
        for (int slot = 0; slot < _matrix.Slots; slot++)
        {
            for (int column = 0; column < columns; column++)
                cells[column, slot] = _matrix[slot, column] ? 1 : 0;
        }

        int guard = (columns - hops.Columns) / 2;
        int joinEvery = Math.Max(1, (_frames.Count + JoinedFrames - 1) / JoinedFrames);
        Heatmap map = plot.Add.Heatmap(cells);
        foreach ((int index, Frame frame) in _frames.Index())
        {
            int colour = 2 + index % (colours.Length - 2);
            Coordinates[] path = [.. Enumerable.Range(0, frame.Fragments).Select(k => new Coordinates(frame.Slot + k, Math.Round(hops.DriftedColumn(frame, k))))];
            foreach (Coordinates cell in path.Where(cell => _matrix.Contains((long)cell.X, (int)cell.Y + guard)))
                cells[(int)cell.Y + guard, (int)cell.X] = colour;
            if (index % joinEvery == joinEvery / 2)
                plot.Add.ScatterLine(path, colours[colour].WithAlpha(0.7)).LineWidth = 1.5f;
        }

        map.Colormap = new ScottPlot.Colormaps.CustomPalette(colours);
        map.ManualRange = new ScottPlot.Range(-0.5, colours.Length - 0.5);
        map.FlipVertically = true;
        var extent = new CoordinateRect(-0.5, _matrix.Slots - 0.5, -guard - 0.5, columns - guard - 0.5);
        map.Rectangle = extent;
        map.Update();
        plot.HideGrid();
        plot.Axes.SetLimits(extent);
        Picture.Save([plot], 1, file, 1400, Math.Clamp(2 * columns + 130, 500, 3600));
    }
}
