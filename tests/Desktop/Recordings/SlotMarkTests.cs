using System.Text;

namespace OnboardDecoder.Tests;

public sealed class SlotMarkTests : IDisposable
{
    private const string Decode = "decode @m.csv --data-rate DR8 --fragments 30";

    private readonly Workspace _work = new();
    private readonly string _rows = Workspace.Csv(StandardPasses.Slotted(DataRate.DR8, 0.05, 80).Matrix);

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-16", "\r\n")]
    public void EachPartOfARecordingDecodesToTheBoardsSlots(string encoding, string lineEnd)
    {
        const uint NearTheWrap = uint.MaxValue - 20;
        const string OldRemark = "# The next row is the board's slot 9.\n";
        File.WriteAllText(_work["m.csv"], OldRemark + _rows + _rows);
        long[] rows = [.. _work.Run(Decode).Succeeds().Frames.Select(frame => frame.Slot)];
        int partRows = _rows.Count(character => character == '\n');
        Assert.InRange(rows.Max(), partRows, 2 * partRows);

        string marked = SlotMarks.Line(NearTheWrap) + _rows + SlotMarks.Line(5) + _rows;
        File.WriteAllText(_work["m.csv"], marked.ReplaceLineEndings(lineEnd), Encoding.GetEncoding(encoding));
        Assert.Equal(
            rows.Select(row => row < partRows ? (uint)(NearTheWrap + row) : 5 + row - partRows),
            _work.Run(Decode).Succeeds().Frames.Select(frame => frame.Slot)
        );
    }

    [Theory]
    [InlineData("# obdec slots v2: anything\n", "newer obdec")]
    [InlineData("# obdec slots v1: the next row is slot 4294967296\n", "needs a slot")]
    public void AMarkThatCannotBeReadIsRefused(string mark, string cause)
    {
        File.WriteAllText(_work["m.csv"], mark + _rows);
        _work.Run(Decode).IsRefused("m.csv, line 1", cause);
    }
}
