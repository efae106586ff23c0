namespace OnboardDecoder.Firmware;

/// <summary>
/// A frame between two slots or columns matches in each, and a strong one in several columns. Those twins are one
/// frame, and a set of them is a small map around the track that leads them: a row of bits for the slot before, its own
/// slot and the slot after, with a bit for each column from three below it to three above.
/// </summary>
internal static class Twins
{
    /// <summary>Columns on each side of the leader.</summary>
    internal const int Reach = 3;

    /// <summary>Bits from one row to the next. The spare ones keep rows apart when the map moves.</summary>
    internal const int RowStride = 10;

    /// <summary>The bits of one row, from the lowest column up.</summary>
    internal const int Row = (1 << (2 * Reach + 1)) - 1;

    /// <summary>The set that holds only the leader.</summary>
    internal const int Leader = 1 << (RowStride + Reach);

    private const int AllRows = Row | Row << RowStride | Row << 2 * RowStride;

    /// <summary>The set that holds only the place so many slots after the leader, and columns above it.</summary>
    internal static int At(int slots, int columns) => 1 << ((slots + 1) * RowStride + Reach + columns);

    /// <summary>The columns of the twins that start so many slots after the leader.</summary>
    internal static int ColumnsIn(int twins, int slots) => (twins >> ((slots + 1) * RowStride)) & Row;

    /// <summary>Whether one of them starts in another slot than the leader.</summary>
    internal static bool SpanSlots(int twins) => (twins & ~(Row << RowStride)) != 0;

    /// <summary>Whether one of them lies in another column than the leader.</summary>
    internal static bool SpanColumns(int twins) => AllColumns(twins) != 1 << Reach;

    /// <summary>Whether a place is on the map, and no more than a column from one of the set.</summary>
    internal static bool Adjoin(int twins, int slots, int columns)
    {
        if (slots < -1 || slots > 1 || columns < -Reach || columns > Reach)
            return false;

        const int ThreeColumns = 0b111;
        int fromColumnBelow = (AllColumns(twins) << 1) >> (Reach + columns);
        return (fromColumnBelow & ThreeColumns) != 0;
    }

    /// <summary>The same set around a new leader at that place. Twins that fall off the map are forgotten.</summary>
    internal static int LedFrom(int twins, int slots, int columns)
    {
        int bits = slots * RowStride + columns;
        int moved = bits >= 0 ? twins >> bits : twins << -bits;
        return (moved & AllRows) | Leader;
    }

    private static int AllColumns(int twins) => (twins | twins >> RowStride | twins >> 2 * RowStride) & Row;
}
