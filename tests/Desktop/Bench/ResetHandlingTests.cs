using OnboardDecoder.Bench;
using OnboardDecoder.Pipelines;

namespace OnboardDecoder.Tests;

/// <summary>What record, hil and send do when the board is reset under them.</summary>
public class ResetHandlingTests
{
    private const int SlotOfReset = 200;
    private const int BootSlots = 10;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ARecordingKeepsTimeWhereTheSlotCounterGoesOn(bool losesBootPacket)
    {
        ResettingBoard board = BoardThatHearsTheTime(InAir);
        (FlagMatrix matrix, RecordingBreak gap) = Record(board, () => board.Reset(losesBootPacket, BootSlots));

        Assert.True(gap.IsBoardReset && gap.KeepsTime);
        Assert.True(gap.EmptyRows >= BootSlots);
        int first = TimeIn(matrix, row: 0);
        IEnumerable<int> rowsHeard = Enumerable
            .Range(0, matrix.Slots)
            .Where(row => row < gap.RowsBefore || row >= gap.RowsBefore + gap.EmptyRows);
        Assert.All(rowsHeard, row => Assert.Equal(first + row, TimeIn(matrix, row)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ARecordingKeepsItsPartsApartWhereTheSlotCounterBeginsAnew(bool isBoardResetToo)
    {
        ResettingBoard board = BoardThatHearsTheTime(InAir);
        (FlagMatrix matrix, RecordingBreak gap) = Record(board, () =>
        {
            board.Concentrator.Reset();
            if (isBoardResetToo)
                board.Reset();
        });

        Assert.Equal((isBoardResetToo, false), (gap.IsBoardReset, gap.KeepsTime));
        int after = (int)gap.RowsBefore + (int)gap.EmptyRows;
        Assert.True(gap.EmptyRows > DataRates.LongestFrame);
        Assert.All(Enumerable.Range((int)gap.RowsBefore, (int)gap.EmptyRows), row =>
            Assert.Equal(0, TimeIn(matrix, row))
        );
        Assert.InRange(TimeIn(matrix, after), SlotOfReset, board.Slots);
    }

    [Theory]
    [InlineData(4, 44)]
    [InlineData(44, 4)]
    public void RowsOfAnotherWidthAreCentred(int guardBefore, int guardAfter)
    {
        int guard = guardBefore;
        ResettingBoard board = BoardThatHearsTheTime(() =>
        {
            DecoderSettings settings = InAir();
            settings.Guard = guard;
            return settings;
        });
        guard = guardAfter;
        (FlagMatrix matrix, RecordingBreak gap) = Record(board, () => board.Reset());

        Assert.Equal((guardAfter, 280 + 2 * guardBefore), (gap.Settings.Settings.Guard, matrix.Columns));
        Assert.Equal(TimeIn(matrix, row: 0) + matrix.Slots - 1, TimeIn(matrix, matrix.Slots - 1));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void HilFailsWithTheResetAsItsCause(bool losesBootPacket)
    {
        Pass pass = StandardPasses.Air(DataRate.DR8, 10);
        var board = new ResettingBoard(() => new DecoderSettings { Fragments = 30 });
        void ResetOnce(int slot)
        {
            if (slot == 20)
                board.Reset(losesBootPacket);
        }

        HilReport report = new HilRun(PatientClient(board), pass.Settings, pass.Matrix) { OnSlot = ResetOnce }.Run();

        Assert.False(report.Passed);
        Assert.StartsWith("The board was reset during the run", report.Failure);
        Assert.Equal(0u, PatientClient(board).ReadSettings().ChangesSinceBoot);
    }

    [Fact]
    public void AMeasurementThatAResetInterruptsFails()
    {
        var board = new ResettingBoard(InAir);
        board.BeforeSlot = slot =>
        {
            if (slot == 3)
                board.Reset();
        };

        var error = Assert.Throws<BoardException>(() => Exchanges.TestSpi(PatientClient(board), batches: 10));
        Assert.Equal("The board was reset during the test.", error.Message);
    }

    private static DecoderSettings InAir() => DecoderSettings.ForAir(DataRate.DR8);

    private static BoardClient PatientClient(ILine line) => new(line, default) { Patience = Shell.Patience };

    /// <summary>Each row holds the true time, in binary, from the channel's centre upwards.</summary>
    private static ResettingBoard BoardThatHearsTheTime(Func<DecoderSettings> settings)
    {
        static ushort[] TimeAsRow(int slot, int columns)
        {
            ushort[] row = Rows.New(columns);
            foreach (int bit in Enumerable.Range(0, 31).Where(bit => columns > 0 && (slot >> bit & 1) != 0))
                Rows.Set(row, columns / 2 + bit);
            return row;
        }

        return new ResettingBoard(settings) { Air = TimeAsRow };
    }

    private static int TimeIn(FlagMatrix matrix, int row) =>
        Enumerable.Range(0, 31).Sum(bit => matrix[row, matrix.Columns / 2 + bit] ? 1 << bit : 0);

    /// <summary>Records through one fault, and for a few rows after it.</summary>
    private static (FlagMatrix Matrix, RecordingBreak Break) Record(ResettingBoard board, Action fault)
    {
        const int RowsAfter = 20;
        board.BeforeSlot = slot =>
        {
            Assert.True(slot < 10 * SlotOfReset, "The recording did not go on.");
            if (slot == SlotOfReset)
                fault();
        };

        List<RecordingBreak> breaks = [];
        using var stop = new CancellationTokenSource();
        using var subscription = new FlagSubscription(PatientClient(board), channel: 0);
        var recorder = new FlagRecorder(subscription, stop.Token) { OnBreak = breaks.Add };
        void StopInTime(ReadOnlySpan<ushort> row)
        {
            if (breaks.Count > 0 && recorder.Slots > breaks[0].RowsBefore + breaks[0].EmptyRows + RowsAfter)
                stop.Cancel();
        }

        FlagMatrix matrix = FlagMatrix.Load(recorder.Observe(StopInTime), 10 * SlotOfReset);
        Assert.Equal(0u, subscription.Finish());
        return (matrix, Assert.Single(breaks));
    }
}
