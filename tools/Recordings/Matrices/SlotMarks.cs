using System.Globalization;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Recordings;

/// <summary>
/// The comments with which a recorded matrix keeps the board's slot counter. Other programs pass over them.
/// </summary>
internal sealed partial class SlotMarks(string fileName)
{
    private const string Version = "1";

    private readonly Queue<(long Line, uint Slot)> _ahead = [];
    private readonly List<(long Row, uint Slot)> _placed = [];
    private long _rows;

    /// <summary>The line, with its end, that gives the slot of the row after it.</summary>
    public static string Line(uint slot) => $"# obdec slots v{Version}: the next row is slot {slot}\n";

    /// <summary>The board's slot at a row that has been read. Without a mark, that is the row's own number.</summary>
    public long SlotOf(long row)
    {
        int index = _placed.FindLastIndex(mark => mark.Row <= row);
        return index < 0 ? row : (uint)(_placed[index].Slot + row - _placed[index].Row);
    }

    /// <summary>The row of a slot, as long as the counter goes on from the first row.</summary>
    public long RowOf(long slot) => _placed is [(0, uint first), ..] ? (uint)(slot - first) : slot;

    /// <summary>Takes note of a comment, which may be read well ahead of its row.</summary>
    public void NoteComment(long line, string text)
    {
        Match mark = Mark().Match(text);
        if (!mark.Success)
            return;

        if (mark.Groups["version"].Value != Version)
            throw new InputException(fileName, line, "this mark of the board's slot needs a newer obdec.");
        if (!uint.TryParse(mark.Groups["slot"].Value, CultureInfo.InvariantCulture, out uint slot))
            throw new InputException(fileName, line, $"the mark needs a slot from 0 to {uint.MaxValue}.");
        _ahead.Enqueue((line, slot));
    }

    public void NoteRow(long line)
    {
        while (_ahead.Count > 0 && _ahead.Peek().Line < line)
            _placed.Add((_rows, _ahead.Dequeue().Slot));
        _rows++;
    }

    [GeneratedRegex(@"^#\s*obdec slots v(?<version>\d+):( the next row is slot (?<slot>\d+))?")]
    private static partial Regex Mark();
}
