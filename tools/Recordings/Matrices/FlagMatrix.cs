using System.Numerics;

namespace OnboardDecoder.Recordings;

/// <summary>A matrix of busy flags in memory, a bit for each cell.</summary>
public sealed class FlagMatrix
{
    /// <summary>The most cells that are read into memory at once.</summary>
    public const long MaxCells = 1L << 30;

    private readonly List<ushort[]> _rows = [];

    public FlagMatrix(int slots, int columns)
    {
        Columns = columns;
        for (int slot = 0; slot < slots; slot++)
            _rows.Add(Rows.New(columns));
    }

    public int Slots => _rows.Count;

    public int Columns { get; }

    /// <summary>The share of the cells that are busy.</summary>
    public double Occupancy
    {
        get
        {
            long busyCells = 0;
            foreach (ushort[] row in _rows)
                busyCells += row.Sum(word => BitOperations.PopCount(word));
            return (double)busyCells / Math.Max(1, (long)Slots * Columns);
        }
    }

    public bool this[int slot, int column]
    {
        get => Rows.Get(_rows[slot], column);
        set
        {
            if (value)
                Rows.Set(_rows[slot], column);
            else
                Rows.Clear(_rows[slot], column);
        }
    }

    /// <summary>Reads the rest of <paramref name="source"/>, or <paramref name="maxSlots"/> of it.</summary>
    public static FlagMatrix Load(IRowSource source, int maxSlots = int.MaxValue)
    {
        var matrix = new FlagMatrix(0, source.Columns);
        ushort[] row = Rows.New(source.Columns);
        while (matrix.Slots < maxSlots && source.Read(row))
            matrix.Append(row);
        return matrix;
    }

    public bool Contains(long slot, int column) => slot >= 0 && slot < Slots && column >= 0 && column < Columns;

    public ReadOnlySpan<ushort> Row(int slot) => _rows[slot];

    public void Append(ReadOnlySpan<ushort> row) => _rows.Add(row.ToArray());

    /// <summary>This matrix if it has that width, and otherwise a copy by <see cref="Rows.Recentre"/>.</summary>
    public FlagMatrix Recentre(int columns) => columns == Columns ? this : Load(Reader().Recentre(columns));

    /// <summary>Reads the matrix from its start, and then <paramref name="rest"/>.</summary>
    public IRowSource Reader(IRowSource? rest = null) => new Cursor(this, rest);

    private sealed class Cursor(FlagMatrix matrix, IRowSource? rest) : IRowSource
    {
        private int _slot;

        public int Columns => matrix.Columns;

        public bool Read(Span<ushort> row)
        {
            if (_slot == matrix.Slots)
                return rest?.Read(row) ?? false;
            matrix.Row(_slot).CopyTo(row);
            _slot++;
            return true;
        }
    }
}
