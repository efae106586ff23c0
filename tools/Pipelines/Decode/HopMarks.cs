using System.Numerics;

namespace OnboardDecoder.Pipelines;

/// <summary>
/// Counts marks of one shape that hops of real air leave. A mark is busy in two slots running, with free cells on both
/// flanks. Noise seldom lasts so long, and splatter is seldom so narrow.
/// </summary>
/// <param name="columns">The mark's width.</param>
/// <param name="perNoisyCell">
/// The marks to allow for each cell of noise beyond pure chance, since real noise is neither even nor independent.
/// </param>
internal sealed class HopMarks(int columns, double perNoisyCell)
{
    // For each of its columns, a mark has a busy cell and two free flanks in each of its two slots.
    private const int BusyCellsPerColumn = 2;
    private const int FreeCellsPerColumn = 4;

    // A right decode leaves up to a tenth of the marks unexplained, and one with I and Q swapped a third or more.
    private const double TellingShare = 0.15;
    private const double MarginOverChance = 2;
    private const int MarksByBadLuck = 3;

    private long _all;
    private long _unexplained;

    /// <summary>Takes a word of columns. The few marks that cross into the next word are missed.</summary>
    /// <param name="lasting">The columns that are busy in both slots, with free flanks.</param>
    /// <param name="touched">The columns that a frame touches in either slot.</param>
    public void Add(int lasting, int touched)
    {
        _all += CountIn(lasting);
        _unexplained += CountIn(lasting & ~touched);
    }

    /// <summary>Whether a telling share of the marks is unexplained, and more than noise would make.</summary>
    public bool ShowMissedSignals(CellCounts cells)
    {
        double density = cells.UnexplainedDensity;
        double chanceInAColumn = Math.Pow(density, BusyCellsPerColumn) * Math.Pow(1 - density, FreeCellsPerColumn);
        double byChance = cells.Untouched * Math.Pow(chanceInAColumn, columns);
        double ofNoise = MarginOverChance * byChance + perNoisyCell * cells.Unexplained + MarksByBadLuck;
        return _unexplained > ofNoise && _unexplained > TellingShare * _all;
    }

    private int CountIn(int lasting)
    {
        int starts = lasting;
        for (int column = 1; column < columns; column++)
            starts &= lasting >> column;
        return BitOperations.PopCount((uint)starts);
    }
}
