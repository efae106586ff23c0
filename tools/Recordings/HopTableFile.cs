namespace OnboardDecoder.Recordings;

/// <summary>
/// A custom hop table in delimited text or .npy: a row for each sequence, and a zero-based column number for each
/// fragment.
/// </summary>
public static class HopTableFile
{
    // A hand-made table may well begin 0, 1, 2, 3. A random one never counts this far.
    private const int CountThatIsNoChance = 8;

    private const int MaxColumn = 4095;

    internal static string ColumnRule => $"A column number is a whole number from 0 to {MaxColumn}.";

    public static int[][] Read(InputFile file, int maxSequences, int maxFragments, Action<string> note)
    {
        if (file.Head.StartsWith(NpyHeader.Magic))
            return NpyHopTable.Read(file, maxSequences, maxFragments);

        using var grid = new NumberGrid(file, "a row of column numbers for each sequence");
        if (grid.Header == null && StartsWithNumericHeader(grid.Sample))
        {
            note(
                $"{file.Name}, line {grid.Line}: read as a header, since it counts upwards. "
                    + "If it is a sequence, put a row of names above it."
            );
            grid.TakeNumericHeader();
        }

        int labels = grid.Width > 1 && HasIndex(grid) ? 1 : 0;
        int fragments = grid.Width - labels;
        if (fragments > maxFragments)
        {
            throw grid.Error(
                $"the row has {fragments} fragments, past the limit of {maxFragments}. "
                    + "If the table has a column for each sequence, transpose it."
            );
        }

        List<int[]> table = [];
        double[] values = new double[grid.Width];
        while (grid.Read(values, labels))
        {
            if (table.Count == maxSequences)
                throw grid.Error($"the table is past the limit of {maxSequences} sequences.");
            table.Add(ColumnNumbers(grid, values, labels));
        }

        return [.. table];
    }

    public static void Write(IEnumerable<IEnumerable<int>> table, TextWriter output)
    {
        foreach (IEnumerable<int> sequence in table)
            output.WriteLine(string.Join(',', sequence));
    }

    internal static bool IsColumnNumber(double value) => double.IsInteger(value) && value is >= 0 and <= MaxColumn;

    private static int[] ColumnNumbers(NumberGrid grid, double[] values, int labels)
    {
        int[] columns = new int[values.Length - labels];
        for (int cell = labels; cell < values.Length; cell++)
        {
            double value = values[cell];
            if (!IsColumnNumber(value))
                throw grid.Error($"cell {cell + 1} is {value}. {ColumnRule}");

            columns[cell - labels] = (int)value;
        }

        return columns;
    }

    private static bool StartsWithNumericHeader(List<string[]> rows)
    {
        if (rows.Count < 2)
            return false;

        // No sequence starts with text, so after a corner cell even a short count is a header.
        string[] first = rows[0];
        bool hasCorner = !Cells.IsNumber(first[0]);
        if (hasCorner)
            return CountsUpwards(first[1..]);
        return first.Length >= CountThatIsNoChance && CountsUpwards(first);
    }

    /// <summary>Whether the first column labels the sequences, instead of holding their first hops.</summary>
    private static bool HasIndex(NumberGrid grid)
    {
        string[] firstColumn = [.. grid.Sample.Select(row => row[0])];
        if (grid.IsNamedIndex(0, "sequence", "seq", "id") || !firstColumn.Any(Cells.IsNumber))
            return true;
        if (!CountsUpwards(firstColumn))
            return false;

        bool headerLacksAName = grid.Header?.Length == grid.Width - 1;
        if (headerLacksAName)
            return true;

        // First hops may count upwards too, but not beyond the highest column that the other hops use.
        IEnumerable<string> otherCells = grid.Sample.SelectMany(row => row.Skip(1));
        double highestColumn = otherCells.Max(Cells.NumberOrNaN);
        return firstColumn.Length > 1 + Math.Max(CountThatIsNoChance, highestColumn);
    }

    /// <summary>Whether the cells are 0, 1, 2 and so on, or 1, 2, 3 and so on.</summary>
    private static bool CountsUpwards(string[] cells)
    {
        double[] values = [.. cells.Select(Cells.NumberOrNaN)];
        return values is [0 or 1, ..] && values.Index().All(cell => cell.Item == values[0] + cell.Index);
    }
}
