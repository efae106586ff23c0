using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// The recent flags, laid out so that one AND tests one hop for many hypotheses. A bit is a lane: bit
/// age × lanes + offset of <c>Rows[k][position]</c> is the flag that the frame's slot k would have set, had it begun
/// <c>age</c> slots before the newest start that the ring can judge.
/// </summary>
/// <remarks>
/// There are three ways to fill a row, of which two are tuned for common layouts. All make each word from the same word
/// of the row before, moved up by one slot's lanes, with the new flags below. TunedLoopTests holds them against that
/// rule.
/// </remarks>
internal sealed class LaneRing
{
    /// <summary>
    /// Oldest first. Rows past the frame's length are all ones, so an unrolled scan may run over them.
    /// </summary>
    internal readonly ulong[][] Rows;

    internal readonly ulong[] Ones;

    private readonly ulong[][] _storage;
    private int _length;
    private int _words;
    private int _grids;
    private int _lanes;

    // The lanes that are still in the batch after they have aged by a slot.
    private ulong _keep;
    private bool _fillsFromBytes;

    internal LaneRing(MemoryPlan plan)
    {
        _storage = new ulong[plan.RingRows][];
        for (int row = 0; row < _storage.Length; row++)
            _storage[row] = new ulong[plan.RingWords];
        Ones = new ulong[plan.RingWords];
        for (int position = 0; position < Ones.Length; position++)
            Ones[position] = ulong.MaxValue;
        Rows = new ulong[plan.RingRows > ExactScan.UnrolledRows ? plan.RingRows : ExactScan.UnrolledRows][];
    }

    internal static int RowsFor(DecoderSettings settings) => settings.IsAir ? AirRows.Count : settings.Fragments;

    /// <summary>A word for each hop position, and for each by which the last bank lies above the first.</summary>
    internal static int UsedWords(DecoderSettings settings) =>
        settings.Positions + (settings.Banks - 1) * settings.LanesPerSlot / settings.Grids;

    /// <summary>The words that may be read. They are an even number, because a flag word fills two.</summary>
    internal static int WordsFor(DecoderSettings settings)
    {
        int spareBanks = GateRows.BanksReadFor(settings) - settings.Banks;
        int words = UsedWords(settings) + spareBanks * settings.LanesPerSlot / settings.Grids;
        return (words + 1) & ~1;
    }

    /// <summary>The last bank may reach a word of lanes past the last column.</summary>
    internal static int PaddedRecordWords(int columns) => SlotRecord.Words(columns + Lanes.PerWord);

    internal void Configure(DecoderSettings settings)
    {
        _length = RowsFor(settings);
        _words = UsedWords(settings);
        _grids = settings.Grids;
        _lanes = settings.LanesPerSlot;
        _keep = Lanes.Lowest(_lanes * (settings.BatchDepth - 1));
        _fillsFromBytes = _grids == DataRates.EuropeanGrids && _lanes * settings.BatchDepth == Lanes.PerWord;
        for (int row = 0; row < Rows.Length; row++)
        {
            if (row < _length)
            {
                Rows[row] = _storage[row];
                Array.Clear(Rows[row], 0, Ones.Length);
            }
            else
            {
                Rows[row] = Ones;
            }
        }
    }

    /// <summary>
    /// Recycles the oldest row as the newest: the row before it, aged one slot, under the record's flags.
    /// </summary>
    internal void Push(ushort[] record)
    {
        ulong[][] rows = Rows;
        int last = _length - 1;
        ulong[] row = rows[0];
        ulong[] previous = rows[last];
        Array.Copy(rows, 1, rows, 0, last);
        rows[last] = row;
        if (!_fillsFromBytes)
            FillFromBits(row, previous, record);
        else if (_lanes == DataRates.EuropeanGrids)
            FillFromBytes(row, previous, record);
        else
            FillFromBytePairs(row, previous, record);
    }

    /// <summary>
    /// Eight grids at full depth: a position's flags are a byte of the record, and the oldest lanes shift out by
    /// themselves.
    /// </summary>
    private void FillFromBytes(ulong[] row, ulong[] previous, ushort[] record)
    {
        int position = (_words + 1) & ~1;
        int source = SlotRecord.Flags + (position >> 1);
        do
        {
            source--;
            ulong flags = record[source];
            position--;
            row[position] = (previous[position] << 8) | (flags >> 8);
            position--;
            row[position] = (previous[position] << 8) | (byte)flags;
        } while (position != 0);
    }

    /// <summary>The same for 16 offsets: a position's flags are its byte and the next.</summary>
    private void FillFromBytePairs(ulong[] row, ulong[] previous, ushort[] record)
    {
        int position = (_words + 1) & ~1;
        int source = SlotRecord.Flags + (position >> 1);

        // An odd position's flags end with the low byte of the next word, which is carried down from turn to turn.
        ulong carried = (ushort)(record[source] << 8);
        do
        {
            source--;
            ulong flags = record[source];
            position--;
            row[position] = (previous[position] << 16) | carried | (flags >> 8);
            position--;
            row[position] = (previous[position] << 16) | flags;
            carried = (ushort)(flags << 8);
        } while (position != 0);
    }

    /// <summary>Any layout: a position's flags are gathered from as many words of the record as they span.</summary>
    private void FillFromBits(ulong[] row, ulong[] previous, ushort[] record)
    {
        ulong keep = _keep;
        int lanes = _lanes;
        int grids = _grids;
        int words = _words;
        ulong newestLanes = Lanes.Lowest(lanes);
        int column = 0;
        for (int position = 0; position < words; position++)
        {
            int source = SlotRecord.Flags + (column >> 4);
            ulong flags = (ulong)record[source] >> (column & 15);
            for (int filled = 16 - (column & 15); filled < lanes; filled += 16)
            {
                source++;
                flags |= (ulong)record[source] << filled;
            }

            // A batch of one slot keeps nothing. Its shift could be by 64, which nanoCLR does not mask.
            if (keep == 0)
                row[position] = flags & newestLanes;
            else
                row[position] = ((previous[position] & keep) << lanes) | (flags & newestLanes);
            column += grids;
        }
    }
}
