using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;
using Arrival = OnboardDecoder.Bench.FlagSubscription.Arrival;

namespace OnboardDecoder.Bench;

/// <summary>
/// What one channel of a board hears, as a matrix. A slot that did not arrive becomes a row of free flags, so that the
/// rows keep their places in time. Where the slot counter begins anew, so many free rows follow that no frame can be
/// made of the flags on both sides.
/// </summary>
internal sealed class FlagRecorder(FlagSubscription subscription, CancellationToken stop) : IRowSource
{
    // A longer jump of the slot counter is a new start, and not a gap.
    private const int LongestGapSlots = 10_000;

    // Longer than any frame of LoRaWAN with its headers, whatever the board itself is set to look for.
    private const int FewestRowsBetweenParts = DataRates.LongestFrame + 12;

    private Arrival? _previous;
    private Arrival? _waiting;
    private long _emptyRowsOwed;
    private uint? _slotOfNextRow;

    /// <summary>The board's settings when the recording began.</summary>
    public SettingsReport Settings { get; } = subscription.Settings;

    public int Columns => Settings.Settings.Columns;

    public long Slots { get; private set; }

    /// <summary>Rows that stand for slots which did not arrive, or in which nothing was measured.</summary>
    public long EmptyRows { get; private set; }

    /// <summary>The board's slot counter at the first row.</summary>
    public uint? FirstSlot { get; private set; }

    /// <summary>Called before the first row of each break.</summary>
    public Action<RecordingBreak>? OnBreak { get; init; }

    /// <summary>Called with the slot of the first row, and of each that does not follow from the row before.</summary>
    public Action<uint>? OnNewCount { get; init; }

    /// <summary>Waits for the next slot. Returns false once the recorder is stopped.</summary>
    public bool Read(Span<ushort> row)
    {
        if ((_waiting ??= AwaitNewSlot()) is not Arrival next)
            return false;

        row.Clear();
        Slots++;
        if (_emptyRowsOwed > 0)
        {
            _emptyRowsOwed--;
            _slotOfNextRow++;
            EmptyRows++;
            return true;
        }

        if (next.Flags.Slot != _slotOfNextRow)
            OnNewCount?.Invoke(next.Flags.Slot);
        _slotOfNextRow = next.Flags.Slot + 1;
        _previous = next;
        _waiting = null;
        if ((next.Flags.Status & SlotRecord.Blank) == 0)
            CopyCentred(next.Flags, row);
        else
            EmptyRows++;
        return true;
    }

    /// <summary>A fault of the SPI bus can make the board read one of the last few slots again.</summary>
    private static bool IsRepeat(Arrival previous, Arrival next)
    {
        bool isRestart = next.FollowsReset || (next.Flags.Status & SlotRecord.Restart) != 0;
        return !isRestart && previous.Flags.Slot - next.Flags.Slot < EnergyRegisters.FifoDepth;
    }

    private Arrival? AwaitNewSlot()
    {
        Arrival? next = subscription.Next(stop);
        while (next != null && _previous != null && IsRepeat(_previous, next))
            next = subscription.Next(stop);

        FirstSlot ??= next?.Flags.Slot;
        if (next != null && _previous != null)
            _emptyRowsOwed = EmptyRowsBetween(_previous, next);
        return next;
    }

    private long EmptyRowsBetween(Arrival previous, Arrival next)
    {
        uint gap = next.Flags.Slot - previous.Flags.Slot - 1;
        long slotsByClock = (long)(next.Time - previous.Time).TotalMicroseconds / DataRates.SlotMicroseconds;

        // A counter that began anew during a reset may have overtaken the old one, if that was still young.
        bool mayBeNewCounter = next.FollowsReset && next.Flags.Slot <= slotsByClock + EnergyRegisters.FifoDepth;
        bool keepsTime = gap <= LongestGapSlots && !mayBeNewCounter;
        if (keepsTime && !next.FollowsReset)
            return gap;

        int separation = Math.Max(FewestRowsBetweenParts, Settings.Settings.Window);
        long emptyRows = keepsTime ? gap : Math.Max(slotsByClock, separation);
        OnBreak?.Invoke(
            new RecordingBreak(Slots, emptyRows, next.Flags.Slot)
            {
                IsBoardReset = next.FollowsReset,
                KeepsTime = keepsTime,
                Settings = next.Settings,
            }
        );
        return emptyRows;
    }

    /// <summary>
    /// A reset may change the channel's width. Its centre and the width of a column stay as they were.
    /// </summary>
    private void CopyCentred(HeardFlags flags, Span<ushort> row)
    {
        int shift = (Columns - flags.Columns) / 2;
        for (int column = Math.Max(0, shift); column < Math.Min(Columns, flags.Columns + shift); column++)
        {
            if (Rows.Get(flags.Row, column - shift))
                Rows.Set(row, column);
        }
    }
}
