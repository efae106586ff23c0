using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// Finds the stretches of a slot that a wide signal, such as LoRa, has drowned. A detector sets every flag there. Those
/// cells stay busy, so that they are no evidence against a frame, and are explained, so that they are none for one.
/// </summary>
internal sealed class WideSignals(AirHistory history)
{
    /// <summary>Frames alone do not fill so many columns in a row.</summary>
    internal const int FewestColumns = 16 * FewestWords;

    /// <summary>
    /// A drowned cell passes the screen as a busy one for so many slots in a row. After that, nearly every guess would.
    /// </summary>
    internal const int SlotsThatPass = 4;

    /// <summary>
    /// For each row, the drowned slots in a row that end with it. The count stops once they no longer pass.
    /// </summary>
    internal readonly byte[] DrownedInARow = new byte[AirHistory.RowMask + 1];

    /// <summary>The highest such count since <see cref="SteadySignals"/> last set this to 0.</summary>
    internal int LongestDrowning;

    private const int FewestWords = 3;

    internal void Restart()
    {
        Array.Clear(DrownedInARow, 0, DrownedInARow.Length);
        LongestDrowning = 0;
    }

    /// <summary>
    /// Explains the drowned cells of a row that has just been filled, and says whether there were any.
    /// </summary>
    internal bool Explain(int row, ushort[] record)
    {
        int end = SlotRecord.Flags + history.Words;
        bool isDrowned = false;

        // Any stretch that is long enough holds one of the words that are tried here.
        for (int word = SlotRecord.Flags + FewestWords - 1; word < end; word += FewestWords)
        {
            if (record[word] != AirHistory.AllBusy)
                continue;

            int first = word;
            while (first > SlotRecord.Flags && record[first - 1] == AirHistory.AllBusy)
                first--;
            while (word + 1 < end && record[word + 1] == AirHistory.AllBusy)
                word++;
            if (word - first + 1 < FewestWords)
                continue;

            // The signal's edges lie in the words on either side, or in the margin.
            int toCell = row * history.Stride + AirHistory.MarginWords - SlotRecord.Flags;
            for (int cell = toCell + first - 1; cell <= toCell + word + 1; cell++)
                history.Cells[cell] &= AirHistory.AllBusy;
            isDrowned = true;
        }

        if (isDrowned)
            CountInARow(row);
        return isDrowned;
    }

    private void CountInARow(int row)
    {
        int before = DrownedInARow[(row - 1) & AirHistory.RowMask];
        int inARow = before > SlotsThatPass ? before : before + 1;
        DrownedInARow[row] = (byte)inARow;
        if (inARow > LongestDrowning)
            LongestDrowning = inARow;
    }
}
