namespace OnboardDecoder.Recordings;

/// <summary>A custom hop table in delimited text: a row for each sequence, a zero-based column number for each fragment.</summary>
public static class HopTableFile
{
    // A hand-made table may well begin 0, 1, 2, 3. A random one never counts this far.
    private const int CountThatIsAHeader = 8;

    private const int MaxColumn = 4095;

    public static int[][] Read(InputFile file, int maxSequences, int maxFragments, Action<string> note)
    {
        using var grid = new NumberGrid(file, "a row of column numbers for each sequence");
        if (grid.Header == null && IsNumericHeader(grid.Sample))
        {
            note(
                $"{file.Name}, line {grid.Line}: read as a header, since it counts upwards. If it is a sequence, put a row of names above it."
            );
            grid.TakeNumericHeader();
        }

        int labels = grid.Width > 1 && HasIndex(grid) ? 1 : 0;
        if (grid.Width - labels > maxFragments)
        {
            throw grid.Error(
                $"the row has {grid.Width - labels} fragments, past the limit of {maxFragments}. If the table has a column for each sequence, transpose it."
            );
        }

        List<int[]> table = [];
        double[] values = new double[grid.Width];
        while (grid.Read(values, labels))
        {
            if (table.Count == maxSequences)
                throw grid.Error($"the table is past the limit of {maxSequences} sequences.");
            int bad = Array.FindIndex(values, labels, value => !double.IsInteger(value) || value is < 0 or > MaxColumn);
            if (bad >= 0)
            {
                throw grid.Error(
                    $"cell {bad + 1} is {values[bad]}. A column number is a whole number from 0 to {MaxColumn}."
                );
            }

            table.Add([.. values.Skip(labels).Select(value => (int)value)]);
        }

        return [.. table];
    }

    public static void Write(IEnumerable<IEnumerable<int>> table, TextWriter output)
    {
        foreach (IEnumerable<int> sequence in table)
            output.WriteLine(string.Join(',', sequence));
    }

    private static bool Counts(IEnumerable<string> cells)
    {
        double[] values = [.. cells.Select(Cells.NumberOrNaN)];
        return values is [0 or 1, ..] && values.Index().All(cell => cell.Item == values[0] + cell.Index);
    }

    private static bool IsNumericHeader(List<string[]> rows) =>
        rows.Count > 1
        && (
            Cells.TryNumber(rows[0][0], out _)
                ? rows[0].Length >= CountThatIsAHeader && Counts(rows[0])
                : Counts(rows[0].Skip(1))
        );

    private static bool HasIndex(NumberGrid grid)
    {
        string[] first = [.. grid.Sample.Select(row => row[0])];
        return grid.IsNamedIndex(0, "sequence", "seq", "id")
            || !first.Any(cell => Cells.TryNumber(cell, out _))
            || (
                Counts(first)
                && (
                    grid.Header?.Length == grid.Width - 1
                    || first.Length
                        > 1
                            + Math.Max(
                                CountThatIsAHeader,
                                grid.Sample.SelectMany(row => row.Skip(1)).Select(Cells.NumberOrNaN).Max()
                            )
                )
            );
    }
}
