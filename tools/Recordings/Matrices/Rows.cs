namespace OnboardDecoder.Recordings;

/// <summary>The bits of one row, and views of an <see cref="IRowSource"/>.</summary>
public static class Rows
{
    private const int WordBits = 16;
    private const int WordBitsLog2 = 4;

    public static ushort[] New(int columns) => new ushort[(columns + WordBits - 1) / WordBits];

    public static bool Get(ReadOnlySpan<ushort> row, int column) => (row[WordOf(column)] & BitOf(column)) != 0;

    public static void Set(Span<ushort> row, int column) => row[WordOf(column)] |= BitOf(column);

    /// <summary>The same matrix with as many columns cut from, or free ones added to, each side.</summary>
    public static IRowSource Recentre(this IRowSource source, int columns)
    {
        if (columns == source.Columns)
            return source;

        int firstColumn = (source.Columns - columns) / 2;
        return source.Pick([.. Enumerable.Range(firstColumn, columns)]);
    }

    /// <summary>A matrix of the given columns. One that the source lacks is free.</summary>
    public static IRowSource Pick(this IRowSource source, int[] columns) => new Picked(source, columns);

    /// <summary>The same matrix, showing each row to <paramref name="observer"/> as it is read.</summary>
    public static IRowSource Observe(this IRowSource source, Action<ReadOnlySpan<ushort>> observer) =>
        new Observed(source, observer);

    internal static void Clear(Span<ushort> row, int column) => row[WordOf(column)] &= (ushort)~BitOf(column);

    private static int WordOf(int column) => column >> WordBitsLog2;

    private static ushort BitOf(int column) => (ushort)(1 << (column & (WordBits - 1)));

    private sealed class Picked(IRowSource source, int[] columns) : IRowSource
    {
        private readonly ushort[] _original = New(source.Columns);

        public int Columns => columns.Length;

        public bool Read(Span<ushort> row)
        {
            if (!source.Read(_original))
                return false;
            row.Clear();
            int sourceColumns = source.Columns;
            for (int column = 0; column < columns.Length; column++)
            {
                int picked = columns[column];
                if (picked >= 0 && picked < sourceColumns && Get(_original, picked))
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
