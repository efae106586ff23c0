using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>Puts a user's own hop table into the settings.</summary>
internal static class CustomTable
{
    /// <summary>
    /// The firmware holds a hop in a byte. A table that reaches further is renumbered by the columns that it uses, and
    /// those are returned. Otherwise the result is null.
    /// </summary>
    /// <param name="fragments">The frames' length, if it is less than the table's.</param>
    public static int[]? Load(RunContext run, string path, int? fragments, DecoderSettings settings)
    {
        int[][] table = Read(run, path);
        int tableFragments = table[0].Length;
        if (fragments > tableFragments)
        {
            string cause = $"its sequences have {tableFragments} fragments, fewer than the {fragments} of --fragments.";
            throw new InputException(path, cause);
        }

        int[] used = UsedColumns(table, path);
        bool isRenumbered = used[^1] >= DecoderSettings.MaxCustomColumns;
        byte Hop(int column) => (byte)(isRenumbered ? Array.BinarySearch(used, column) : column);

        settings.Fragments = fragments ?? tableFragments;
        settings.CustomHops = [.. table.Select(hops => Array.ConvertAll(hops[..settings.Fragments], Hop))];
        settings.CustomColumns = isRenumbered ? used.Length : used[^1] + 1;
        return isRenumbered ? used : null;
    }

    private static int[][] Read(RunContext run, string path)
    {
        using InputFile file = run.OpenInput(path);
        return HopTableFile.Read(
            file,
            DecoderSettings.MaxSequences,
            DecoderSettings.MaxCustomFragments,
            run.Messages.WriteLine
        );
    }

    private static int[] UsedColumns(int[][] table, string path)
    {
        int[] used = [.. table.SelectMany(hops => hops).Distinct().Order()];
        if (used.Length > DecoderSettings.MaxCustomColumns)
        {
            throw new InputException(
                path,
                $"it uses {used.Length} different columns, past the limit of {DecoderSettings.MaxCustomColumns}. "
                    + "A table describes one grid."
            );
        }

        return used;
    }
}
