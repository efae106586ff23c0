using System.Numerics;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>
/// Counts the busy cells of one channel that its frames explain. It holds each row only until no frame that touches it
/// can still come, so its memory does not grow with the matrix.
/// </summary>
internal sealed class CellCensus
{
    // Beyond the decoder's own delay, this covers a frame's headers, and its wait in a slow board's queues.
    private const int SpareSlots = 400;

    // A hop lights three columns at most, so the columns at this distance from any of them are free.
    private const int FlankColumns = 3;
    private const int ColumnsInAWord = 16;

    private readonly DecoderSettings _settings;
    private readonly HopMap _hops;
    private readonly CellCounts _counts;
    private readonly Queue<Frame> _listed;
    private readonly RowRing _busy;
    private readonly RowRing _touched;
    private readonly RowRing _interference;
    private readonly InterferenceFinder _interferenceFinder;
    private readonly int _columns;
    private readonly int _guard;
    private readonly int _slotsHeld;
    private long _slotsRead;
    private long _slotsCounted;
    private long _firstOpenSlot;

    /// <param name="listed">The channel's frames that are known before its rows are read.</param>
    public CellCensus(DecoderSettings settings, int columns, IEnumerable<Frame> listed, CellCounts counts)
    {
        _settings = settings;
        _hops = new HopMap(settings);
        _counts = counts;
        _listed = new Queue<Frame>(listed.Order());
        _columns = columns;
        _guard = (columns - _hops.Columns) / 2;
        _slotsHeld = settings.Window + SpareSlots;

        // A listed frame touches rows that have yet to be read, and a row is counted beside the two before it.
        const int NeighbouringSlots = 4;
        int ringSlots = _slotsHeld + settings.LongestFrame + NeighbouringSlots;
        _busy = new RowRing(ringSlots, columns);
        _touched = new RowRing(ringSlots, columns);
        _interference = new RowRing(ringSlots, columns);
        _interferenceFinder = new InterferenceFinder(_busy, _interference, columns);
    }

    public void AddRow(ReadOnlySpan<ushort> row)
    {
        long slot = _slotsRead;
        _slotsRead++;
        row.CopyTo(_busy[slot]);

        // The paper's model has no interference, and its own traffic can fill whole rows and columns.
        if (_settings.IsAir)
            _interferenceFinder.Examine(slot);
        while (_listed.TryPeek(out Frame frame) && frame.Slot <= slot)
            AddFrame(_listed.Dequeue());
        if (_slotsRead - _slotsCounted > _slotsHeld)
            CountOldestRow();
    }

    public void AddFrame(Frame frame)
    {
        if (_settings.IsAir)
            TouchHopsAndTheirNeighbours(WithLikelyRateAndDrift(frame));
        else
            TouchSlottedFragments(frame);
    }

    /// <summary>Counts the rows that are still held, once the last frame has been added.</summary>
    public void Finish()
    {
        while (_slotsCounted < _slotsRead)
            CountOldestRow();
    }

    /// <summary>
    /// A crowded matrix gives hundreds of frames in each slot. They come in order, so the rows that earlier ones have
    /// wholly explained can be passed over, which leaves each frame only its last few fragments to mark.
    /// </summary>
    private void TouchSlottedFragments(Frame frame)
    {
        long end = frame.Slot + frame.Fragments;
        _firstOpenSlot = Math.Max(_firstOpenSlot, Math.Max(frame.Slot, _slotsCounted));
        while (_firstOpenSlot < _slotsRead && IsWhollyExplained(_firstOpenSlot))
            _firstOpenSlot++;

        for (long slot = _firstOpenSlot; slot < end; slot++)
            Rows.Set(_touched[slot], _guard + _hops.Column(frame, (int)(slot - frame.Slot)));
    }

    private bool IsWhollyExplained(long slot)
    {
        ushort[] busy = _busy[slot];
        ushort[] touched = _touched[slot];
        for (int word = 0; word < busy.Length; word++)
        {
            if ((busy[word] & ~touched[word]) != 0)
                return false;
        }

        return true;
    }

    /// <summary>A list of known frames gives neither.</summary>
    private Frame WithLikelyRateAndDrift(Frame frame) =>
        frame with
        {
            DataRate = frame.DataRate ?? (byte)_settings.DataRate,
            DriftHertzPerSecond = frame.DriftHertzPerSecond ?? (short)(-_settings.MaxDrift / 2),
        };

    /// <summary>A hop of real air keeps to neither slots nor columns, so it explains the cells around it too.</summary>
    private void TouchHopsAndTheirNeighbours(Frame frame)
    {
        for (int hop = -HopCells.HeadersOf(frame); hop < frame.Fragments; hop++)
        {
            (long firstSlot, long lastSlot, int column) = HopCells.Of(_hops, frame, hop);
            for (long slot = firstSlot - 1; slot <= lastSlot + 1; slot++)
            {
                for (int near = column - 1; near <= column + 1; near++)
                    Touch(slot, near);
            }
        }
    }

    private void Touch(long slot, int channelColumn)
    {
        bool isHeld = slot >= _slotsCounted && slot <= _slotsRead + _settings.LongestFrame;
        int column = _guard + channelColumn;
        if (isHeld && column >= 0 && column < _columns)
            Rows.Set(_touched[slot], column);
    }

    private void CountOldestRow()
    {
        long slot = _slotsCounted;
        _slotsCounted++;
        CountCells(_busy[slot], _touched[slot], _interference[slot]);
        if (slot == 0)
            return;

        if (_settings.IsAir)
            CountHopMarks(slot - 1, slot);
        Array.Clear(_touched[slot - 1]);
        Array.Clear(_interference[slot - 1]);
    }

    private void CountCells(ushort[] busy, ushort[] touched, ushort[] interference)
    {
        _counts.Untouched += _columns;
        for (int word = 0; word < busy.Length; word++)
        {
            uint counted = (uint)(busy[word] & ~interference[word]);
            _counts.Interference += BitOperations.PopCount(interference[word]);
            _counts.Busy += BitOperations.PopCount(counted);
            _counts.Unexplained += BitOperations.PopCount(counted & ~(uint)touched[word]);
            _counts.Untouched -= BitOperations.PopCount((uint)(touched[word] | interference[word]));
        }
    }

    private void CountHopMarks(long first, long second)
    {
        for (int word = 0; word < _busy[first].Length; word++)
        {
            // A signal counts only where it begins, so that a transmitter's spur is one mark however long it lasts.
            int begun = _busy[first][word] & ~_busy[first - 1][word];
            int lasting = begun & _busy[second][word];
            if (lasting == 0)
                continue;

            int flanked = Flanked(_busy[first], word) | Flanked(_busy[second], word);
            int interference = _interference[first][word] | _interference[second][word];
            int touched = _touched[first][word] | _touched[second][word];
            int marks = lasting & ~flanked & ~interference;
            _counts.NarrowMarks.Add(marks, touched);
            _counts.BroadMarks.Add(marks, touched);
        }
    }

    /// <summary>The columns of a word that have a busy cell on either flank.</summary>
    private static int Flanked(ushort[] row, int word)
    {
        const int Carry = ColumnsInAWord - FlankColumns;
        int wordBelow = word > 0 ? row[word - 1] : 0;
        int wordAbove = word + 1 < row.Length ? row[word + 1] : 0;
        int fromBelow = (row[word] << FlankColumns) | (wordBelow >> Carry);
        int fromAbove = (row[word] >> FlankColumns) | (wordAbove << Carry);
        return fromBelow | fromAbove;
    }
}
