using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>Marks the busy cells that are too wide or too lasting to be hops.</summary>
internal sealed class InterferenceFinder(RowRing busy, RowRing interference, int columns)
{
    /// <summary>A wideband signal sets a run of so many columns or more. Traffic does so only when crowded.</summary>
    private const int WideColumns = 32;

    /// <summary>A carrier or a stuck flag lasts so many slots or more. A header touches four at most.</summary>
    private const int SteadySlots = 12;

    /// <summary>Looks at the newest row, and may mark the rows just before it too.</summary>
    public void Examine(long slot)
    {
        MarkWideRuns(busy[slot], interference[slot]);
        if (slot + 1 >= SteadySlots)
            MarkSteadyColumns(slot);
    }

    private void MarkWideRuns(ushort[] row, ushort[] marks)
    {
        // A run that is wide enough fills a whole word, so most rows need no closer look.
        if (!row.Contains(ushort.MaxValue))
            return;

        int runStart = 0;
        for (int column = 0; column <= columns; column++)
        {
            if (column < columns && Rows.Get(row, column))
                continue;

            if (column - runStart >= WideColumns)
            {
                for (int inRun = runStart; inRun < column; inRun++)
                    Rows.Set(marks, inRun);
            }

            runStart = column + 1;
        }
    }

    private void MarkSteadyColumns(long slot)
    {
        ushort[] newest = busy[slot];
        for (int word = 0; word < newest.Length; word++)
        {
            ushort steady = newest[word];
            for (int age = 1; age < SteadySlots && steady != 0; age++)
                steady &= busy[slot - age][word];
            if (steady == 0)
                continue;

            for (int age = 0; age < SteadySlots; age++)
                interference[slot - age][word] |= steady;
        }
    }
}
