namespace OnboardDecoder.Recordings;

/// <summary>A hop table in a NumPy array: a row for each sequence, and a column number for each fragment.</summary>
internal static class NpyHopTable
{
    public static int[][] Read(InputFile file, int maxSequences, int maxFragments)
    {
        var header = new NpyHeader(file);
        int sequences = header.Slots;
        int fragments = header.Columns;
        if (sequences > maxSequences || fragments > maxFragments)
        {
            throw new InputException(
                file.Name,
                $"the array is {sequences} by {fragments}, past the limit of {maxSequences} sequences of "
                    + $"{maxFragments} fragments. If it has a column for each sequence, transpose it."
            );
        }

        byte[] cells = new byte[sequences * fragments * header.CellBytes];
        if (file.Stream.ReadAtLeast(cells, cells.Length, throwOnEndOfStream: false) < cells.Length)
            throw NpyHeader.CutShort(file, $"a {sequences} by {fragments} array");

        int[][] table = new int[sequences][];
        for (int sequence = 0; sequence < sequences; sequence++)
        {
            table[sequence] = new int[fragments];
            for (int fragment = 0; fragment < fragments; fragment++)
            {
                int place = header.IsColumnMajor ? fragment * sequences + sequence : sequence * fragments + fragment;
                double value = header.ValueOf(cells.AsSpan(place * header.CellBytes, header.CellBytes));
                if (!HopTableFile.IsColumnNumber(value))
                {
                    string cause = $"row {sequence} holds {value} at index {fragment}.";
                    throw new InputException(file.Name, $"{cause} {HopTableFile.ColumnRule}");
                }

                table[sequence][fragment] = (int)value;
            }
        }

        return table;
    }
}
