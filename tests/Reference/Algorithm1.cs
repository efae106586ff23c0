namespace OnboardDecoder.Reference;

/// <summary>
/// The paper's heuristic for one start slot, written plainly and run on each grid in turn. It is what the firmware must
/// equal, and the baseline for its speed. A match is stored in <c>found</c> as sequence × grids + grid.
/// </summary>
public static class Algorithm1
{
    /// <summary>As printed: every fragment of every sequence is looked at.</summary>
    public static int AsPrinted(bool[][] busy, int start, int[][] columns, int grids, int[] found)
    {
        int count = 0;
        for (int sequence = 0; sequence < columns.Length; sequence++)
        {
            int[] hops = columns[sequence];
            for (int grid = 0; grid < grids; grid++)
            {
                bool matches = true;
                for (int fragment = 0; fragment < hops.Length; fragment++)
                {
                    if (!busy[start + fragment][hops[fragment] + grid])
                        matches = false;
                }

                if (matches)
                    found[count++] = sequence * grids + grid;
            }
        }

        return count;
    }

    /// <summary>The same, but it leaves a sequence at its first free cell.</summary>
    public static int WithEarlyExit(bool[][] busy, int start, int[][] columns, int grids, int[] found)
    {
        int count = 0;
        for (int sequence = 0; sequence < columns.Length; sequence++)
        {
            int[] hops = columns[sequence];
            for (int grid = 0; grid < grids; grid++)
            {
                int fragment = 0;
                while (fragment < hops.Length && busy[start + fragment][hops[fragment] + grid])
                    fragment++;
                if (fragment == hops.Length)
                    found[count++] = sequence * grids + grid;
            }
        }

        return count;
    }
}
