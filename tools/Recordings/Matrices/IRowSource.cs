namespace OnboardDecoder.Recordings;

/// <summary>A matrix of busy flags, read one slot at a time. In a row, column c is bit c % 16 of word c / 16.</summary>
public interface IRowSource
{
    int Columns { get; }

    /// <summary>Fills <paramref name="row"/> with the next slot. Returns false after the last.</summary>
    bool Read(Span<ushort> row);
}

public static class Rows
{
    public static ushort[] New(int columns) => new ushort[(columns + 15) / 16];

    public static bool Get(ReadOnlySpan<ushort> row, int column) => (row[column >> 4] >> (column & 15) & 1) != 0;

    public static void Set(Span<ushort> row, int column) => row[column >> 4] |= (ushort)(1 << (column & 15));

    /// <summary>The same matrix with as many columns cut from, or free ones added to, each side.</summary>
    public static IRowSource Recentre(this IRowSource source, int columns) =>
        columns == source.Columns
            ? source
            : source.Pick([.. Enumerable.Range((source.Columns - columns) / 2, columns)]);

    /// <summary>A matrix of the given columns. One that the source lacks is free.</summary>
    public static IRowSource Pick(this IRowSource source, int[] columns) => new Picked(source, columns);

    /// <summary>The same matrix, showing each row to <paramref name="observer"/> as it is read.</summary>
    public static IRowSource Observe(this IRowSource source, Action<ReadOnlySpan<ushort>> observer) =>
        new Observed(source, observer);

    private sealed class Picked(IRowSource source, int[] columns) : IRowSource
    {
        private readonly ushort[] _original = New(source.Columns);

        public int Columns => columns.Length;

        public bool Read(Span<ushort> row)
        {
            if (!source.Read(_original))
                return false;
            row.Clear();
            for (int column = 0, width = source.Columns; column < columns.Length; column++)
            {
                if (columns[column] >= 0 && columns[column] < width && Get(_original, columns[column]))
                    Set(row, column);
            }

            return true;
        }
    }

    private sealed class Observed(IRowSource source, Action<ReadOnlySpan<ushort>> observer) : IRowSource
    {
        public int Columns => source.Columns;

        public bool Read(Span<ushort> row)
        {
            if (!source.Read(row))
                return false;
            observer(row);
            return true;
        }
    }
}
