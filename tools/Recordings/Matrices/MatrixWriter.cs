namespace OnboardDecoder.Recordings;

/// <summary>Writes a matrix as CSV of 0 and 1.</summary>
public static class MatrixWriter
{
    public static void Write(IRowSource matrix, TextWriter output)
    {
        ushort[] row = Rows.New(matrix.Columns);

        // Each flag is followed by a comma or the line's end. Only the flags change from row to row.
        char[] line = new char[2 * matrix.Columns];
        Array.Fill(line, ',');
        line[^1] = '\n';
        while (matrix.Read(row))
        {
            for (int column = 0; column < matrix.Columns; column++)
                line[2 * column] = Rows.Get(row, column) ? '1' : '0';
            output.Write(line);
        }
    }
}
