using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>
/// Streams a matrix through the concentrator's replay port, from which the board reads it over SPI. The port sets the
/// pace. This class keeps its buffer full, passes what the port and the board say to the ledger, and notices when
/// either of them has gone.
/// </summary>
internal sealed class SpiFeed(BoardClient board, ReplayPortClient port, DecoderSettings settings, SlotLedger ledger)
{
    // In units of the client's patience: how long the port may stay silent, or take to change its mode.
    private const int PortPatience = 4;

    // About 8 s. A slow board lags by no more than the concentrator's FIFO of 16 slots.
    private const int LongestLagSlots = 80;

    // Two lines share one thread, so each is listened to in turn. This also limits how finely arrivals are timed.
    private static readonly TimeSpan TurnOfEachLine = TimeSpan.FromMilliseconds(2);

    private long _sent;
    private bool _matrixHasEnded;
    private bool _hasStarted;
    private TimeSpan _lastReport;

    /// <summary>The rows that have been read from the matrix.</summary>
    public long Slots { get; private set; }

    /// <summary>Called with each slot whose frames have been compared.</summary>
    public Action<int>? OnSlot { get; init; }

    /// <summary>After the last row, blank slots push the last frames out of the decoder.</summary>
    private long End => _matrixHasEnded ? Slots + settings.Delay : long.MaxValue;

    private bool IsBoardFarBehind => _hasStarted && port.NextSlot - ledger.Settled > LongestLagSlots;

    /// <summary>Plays all the rows, and leaves the port holding.</summary>
    /// <param name="rows">As wide as the board's channel.</param>
    /// <exception cref="BoardException">The board or the port has gone, or the two are not wired together.</exception>
    public void Play(IRowSource rows, BoardLoan loan)
    {
        board.Received += Take;
        port.SlotEnded += NoteEnded;
        try
        {
            Start(rows, loan);
            while (ledger.Settled < End)
            {
                FillBuffer(rows);
                Attend();
            }

            port.Ask(ReplayMode.Hold);
        }
        catch (BoardException)
        {
            ledger.PassOnWaitingFrames();
            if (IsBoardFarBehind)
                loan.AskWhetherReset();
            throw;
        }
        finally
        {
            board.Received -= Take;
            port.SlotEnded -= NoteEnded;
        }
    }

    /// <summary>Listens to both lines for a moment, and compares the slots that the board has finished.</summary>
    public void Attend()
    {
        board.ListenUntil(() => false, board.Now + TurnOfEachLine);
        ListenToPort();
        if (!_hasStarted)
            return;

        if (WhyRunCannotGoOn() is string cause)
            throw new BoardException(cause);
        while (ledger.TrySettle(Math.Min(End, port.NextSlot)))
            OnSlot?.Invoke((int)(ledger.Settled - 1));
    }

    /// <summary>
    /// The board's decoder restarts while the port holds, so that it meets the first row in the state in which the
    /// desktop's does.
    /// </summary>
    private void Start(IRowSource rows, BoardLoan loan)
    {
        _lastReport = board.Now;

        // Going by way of the radio empties the buffer of what an earlier host may have left.
        Enter(ReplayMode.Radio);
        Enter(ReplayMode.Hold);
        FillBuffer(rows);

        // The radio's last row may still have been on its way into the FIFO.
        AwaitSlots(1);
        loan.ListenToConcentrator();
        AwaitSlots(2);
        if (ledger.HasHeardBoard)
        {
            throw new BoardException(
                "The board hears slots while the replay port sends none, so its SPI bus goes to another concentrator."
            );
        }

        _hasStarted = true;
        port.Ask(ReplayMode.Play);
    }

    private void Enter(ReplayMode mode)
    {
        port.Ask(mode);
        TimeSpan deadline = board.Now + PortPatience * board.Patience;
        do
        {
            AwaitSlots(1);
            if (port.Latest!.Mode != mode && board.Now > deadline)
                throw new BoardException("The concentrator reports, but does not hear the host. Check its USB cable.");
        } while (port.Latest.Mode != mode);
    }

    private void AwaitSlots(int slots)
    {
        long enough = port.Reports + slots;
        while (port.Reports < enough)
            Attend();
    }

    private void FillBuffer(IRowSource rows)
    {
        while (port.HasRoomFor(_sent))
        {
            ushort[]? row = ReadRow(rows);
            ledger.NoteSent(_sent, row);

            // A row whose slot has passed would only be thrown away.
            if (_sent >= port.NextSlot)
                port.Send(_sent, row == null ? null : Widened(row));
            _sent++;
        }
    }

    private ushort[]? ReadRow(IRowSource rows)
    {
        ushort[] row = Rows.New(settings.Columns);
        _matrixHasEnded = _matrixHasEnded || !rows.Read(row);
        if (_matrixHasEnded)
            return null;

        Slots++;
        return row;
    }

    /// <summary>The port's rows always have its full width, and the concentrator gives the board the middle.</summary>
    private ushort[] Widened(ushort[] row)
    {
        int margin = (ReplayProtocol.Columns - settings.Columns) / 2;
        ushort[] wide = Rows.New(ReplayProtocol.Columns);
        for (int column = 0; column < settings.Columns; column++)
        {
            if (Rows.Get(row, column))
                Rows.Set(wide, margin + column);
        }

        return wide;
    }

    private void ListenToPort()
    {
        long reportsBefore = port.Reports;
        port.Listen(TurnOfEachLine);
        if (port.Reports > reportsBefore)
            _lastReport = board.Now;
        else if (board.Now > _lastReport + PortPatience * board.Patience)
            throw new BoardException("The concentrator stopped reporting. Check its USB cable and its power.");
    }

    private string? WhyRunCannotGoOn()
    {
        if (port.Latest!.Mode == ReplayMode.Radio)
            return "The concentrator went back to its radio. It was reset, or did not hear from the host for 6.5 s.";
        if (ledger.LateInARow > LongestLagSlots)
            return "Every row has been late for 8 s. The input is slower than the air, or has stopped.";
        if (ledger.Failure != null || !IsBoardFarBehind)
            return ledger.Failure;

        return ledger.HasHeardBoard
            ? "The board stopped reporting its slots. Check its cable, its power and the SPI wiring."
            : "The board hears none of the slots. Check that its SPI bus goes to this concentrator.";
    }

    private void NoteEnded(long slot, RowFate fate) => ledger.NoteEnded(slot, fate, board.Now);

    private void Take(Telemetry packet)
    {
        if (packet is HeardFlags { Channel: 0 } flags)
            ledger.NoteHeard(flags, board.Now);
        else if (packet is Detections { Channel: 0 } frames)
            ledger.NoteFound(frames, board.Now);
    }
}
