using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>
/// Turns each slot's levels into its busy flags. The gateware's flag_detector.v is the same algorithm, and a test holds
/// the two equal. The constants were fitted for the F1 of the firmware's frames, on the kinds of air in docs/flags.md.
/// </summary>
internal sealed class LevelDetector(int columns)
{
    // The least excess of a busy cell, which is 1.8 dB.
    private const int AboveNoise = 19;

    // An excess of 4.5 dB, which noise alone never reaches.
    private const int Strong = 3 * Level.Doubling / 2;

    // A hop's skirt lifts the next column. So a cell must also have 1 dB more than a quarter of its stronger
    // neighbour's excess, and be within 18 dB of it.
    private const int AboveSkirt = 11;
    private const int SkirtDivisor = 4;
    private const int NeighbourRange = 6 * Level.Doubling;

    // The more cells are busy, the less each says. So weak ones give way in a crowd, by so many steps if all are
    // strong.
    private const int StepsForFullCrowd = 92;

    // The spurs of real transmitters lie further than 42 dB below their hops.
    private const int SpurRange = 14 * Level.Doubling;

    private readonly FloorTracker _floor = new(columns);
    private readonly StrongestHop _strongestHop = new(columns);

    // How far each cell is above the floor, with a free cell beyond each end of the row.
    private readonly int[] _paddedExcesses = new int[columns + 2];

    /// <summary>The last slot's cells that cannot be noise.</summary>
    public int StrongCells { get; private set; }

    /// <summary>The last slot's cells that a wide signal hid. They are flagged, since a hop may lie beneath.</summary>
    public int DrownedCells { get; private set; }

    /// <summary>Flags the next slot, and returns how many of its cells are busy.</summary>
    public int Decide(ReadOnlySpan<int> levels, Span<ushort> row)
    {
        _floor.Add(levels);
        Survey(levels);

        row.Clear();
        int busyCells = 0;
        for (int column = 0; column < columns; column++)
        {
            if (_floor.IsDrowned(column) || StandsOut(column))
            {
                Rows.Set(row, column);
                busyCells++;
            }
        }

        return busyCells;
    }

    private void Survey(ReadOnlySpan<int> levels)
    {
        Span<int> excesses = _paddedExcesses.AsSpan(1, columns);
        StrongCells = 0;
        DrownedCells = 0;
        for (int column = 0; column < columns; column++)
        {
            bool isDrowned = _floor.IsDrowned(column);
            excesses[column] = isDrowned ? 0 : Math.Max(levels[column] - _floor.Floor(column), 0);
            if (isDrowned)
                DrownedCells++;
            if (excesses[column] > Strong)
                StrongCells++;
        }

        _strongestHop.Add(excesses);
    }

    private bool StandsOut(int column)
    {
        int excess = _paddedExcesses[column + 1];
        int neighbour = Math.Max(_paddedExcesses[column], _paddedExcesses[column + 2]);
        return excess > AboveNoise + StepsForFullCrowd * StrongCells / columns
            && excess > AboveSkirt + neighbour / SkirtDivisor
            && excess > neighbour - NeighbourRange
            && excess > _strongestHop.Excess - SpurRange;
    }
}
