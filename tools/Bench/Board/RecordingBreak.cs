using OnboardDecoder.Ground;

namespace OnboardDecoder.Bench;

/// <summary>A place in a recording at which the board or its concentrator started again.</summary>
/// <param name="RowsBefore">The rows that came before it.</param>
/// <param name="EmptyRows">The empty rows that stand for it.</param>
/// <param name="NextSlot">The board's slot counter at the row after those.</param>
internal sealed record RecordingBreak(long RowsBefore, long EmptyRows, uint NextSlot)
{
    /// <summary>False if only the concentrator started again.</summary>
    public required bool IsBoardReset { get; init; }

    /// <summary>
    /// Whether the slot counter went on, so that the empty rows are exactly the slots that were missed.
    /// </summary>
    public required bool KeepsTime { get; init; }

    /// <summary>The settings with which the board went on.</summary>
    public required SettingsReport Settings { get; init; }

    public string Describe()
    {
        string cause = IsBoardReset ? "The board was reset" : "The concentrator started again";
        string rows = KeepsTime
            ? $"The slot counter went on and {EmptyRows} empty rows stand for the slots that were missed"
            : $"The slot counter began anew and {EmptyRows} empty rows keep the two parts apart";
        return $"{cause} after {RowsBefore} rows. {rows}. The next row is the board's slot {NextSlot}.";
    }
}
