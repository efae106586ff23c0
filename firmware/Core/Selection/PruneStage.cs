using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// Drops candidates whose cells other live candidates explain. Dropping a true frame makes the false ones on its cells
/// look needed, so the order matters, and each candidate is looked at twice. The first look comes when all that overlap it
/// are known, and drops it only if it is covered twice over nearly everywhere. The second, when its neighbours have had
/// their first, drops it if it is covered at all, and otherwise reports it.
/// </summary>
internal sealed class PruneStage(MemoryPlan plan, HopTable table, FrameBatch batch, Counters counters) : CandidateStage
{
    private const int ThinCellsAtFirstLook = 1;

    private readonly CoverCounts _cover = new(new byte[plan.PruneCells], plan.PruneRows);
    private readonly byte[] _laneIndex = Lanes.NewIndexTable();

    // Candidates are in one list for each first row, and unused entries in another. Entry 0 ends a list.
    private readonly ushort[] _heads = new ushort[plan.PruneRows];
    private readonly ushort[] _next = new ushort[plan.Candidates + 1];
    private readonly ushort[] _sequenceAndGrid = new ushort[plan.Candidates + 1];
    private int _free;
    private int _everUsed;

    private int _rows;
    private int _newest;
    private int _firstLookAge;
    private int _fragments;
    private int _grids;
    private int _codeRateThirds;
    private bool _allowsMisses;
    private int _room;
    private int _overLimit;
    private int _doubtfulRowsToCome;

    internal override void Configure(DecoderSettings settings)
    {
        _rows = settings.Window;
        _fragments = settings.Fragments;
        _firstLookAge = 2 * _fragments + settings.BatchDepth - 3;
        _grids = settings.Grids;
        _codeRateThirds = settings.CodeRateThirds;
        _allowsMisses = settings.AllowedMisses > 0;
        _cover.Configure(settings, _rows);
        Array.Clear(_heads, 0, _heads.Length);
        _free = _everUsed = _newest = _doubtfulRowsToCome = 0;
    }

    internal override ushort[]? Begin(int slot, ushort[]? record)
    {
        _newest = (_newest + 1) % _rows;
        _cover.ClearRow(_newest);
        if (_doubtfulRowsToCome > 0)
        {
            _doubtfulRowsToCome--;
            _cover.Doubt(_newest);
        }

        _room = plan.DetectionsPerSlot;
        _overLimit = 0;
        if (_allowsMisses && record != null)
            _cover.SetAsideFreeCells(_newest, record);
        batch.Begin(slot);
        return record;
    }

    internal override void NoteLoss()
    {
        for (int age = 0; age < _fragments + DecoderSettings.MaxDepth && age < _rows; age++)
            _cover.Doubt(RowOf(age));
        _doubtfulRowsToCome = _fragments;
    }

    internal override void Take(int sequence, ulong lanes)
    {
        do
        {
            if (--_room < 0)
            {
                _overLimit += Lanes.Count(lanes);
                return;
            }

            int lane = _laneIndex[(int)((lanes ^ (lanes &= lanes - 1)) % Lanes.IndexModulus)];
            int age = _fragments - 1 + lane / _grids,
                grid = lane % _grids,
                row = RowOf(age);
            _cover.Add(row, table.Rows[sequence], grid);
            int entry = _free;
            if (entry != 0)
            {
                _free = _next[entry];
            }
            else if (_everUsed < _next.Length - 1)
            {
                entry = ++_everUsed;
            }
            else
            {
                counters.Add(Counter.CandidatesUnpruned, 1);
                batch.Add(sequence, 0, age, grid, _fragments, 0);
                continue;
            }

            _sequenceAndGrid[entry] = (ushort)(sequence << 6 | grid);
            _next[entry] = _heads[row];
            _heads[row] = (ushort)entry;
        } while (lanes != 0);
    }

    internal override void End()
    {
        if (_overLimit != 0)
        {
            CountOverload(counters, _overLimit);
            NoteLoss();
        }

        LookFirst(RowOf(_firstLookAge));
        LookLast(RowOf(_rows - 1));
        batch.Flush();
    }

    private int RowOf(int age) => (_newest - age + _rows) % _rows;

    private void LookFirst(int row)
    {
        int entry = _heads[row],
            kept = 0;
        while (entry != 0)
        {
            int next = _next[entry],
                sequence = _sequenceAndGrid[entry] >> 6,
                grid = _sequenceAndGrid[entry] & 63;
            if (_cover.IsCovered(row, table.Rows[sequence], grid, ThinCellsAtFirstLook))
            {
                Drop(row, sequence, grid);
                Release(entry);
            }
            else
            {
                _next[entry] = (ushort)kept;
                kept = entry;
            }

            entry = next;
        }

        _heads[row] = (ushort)kept;
    }

    private void LookLast(int row)
    {
        int entry = _heads[row];
        _heads[row] = 0;
        while (entry != 0)
        {
            int next = _next[entry],
                sequence = _sequenceAndGrid[entry] >> 6,
                grid = _sequenceAndGrid[entry] & 63;
            int clean = _cover.CountClean(row, table.Rows[sequence], grid);
            if (clean == 0)
            {
                Drop(row, sequence, grid);
            }
            else
            {
                // Where flags can be wrong, no cell proves a frame.
                int flags =
                    FrameFlags.OfClean(clean, _fragments, _codeRateThirds)
                    | (_allowsMisses ? 0 : FrameFlags.OfCertainty(_cover.WasEverAlone));
                batch.Add(sequence, flags, _rows - 1, grid, _fragments, clean);
            }

            Release(entry);
            entry = next;
        }
    }

    private void Drop(int row, int sequence, int grid)
    {
        _cover.Remove(row, table.Rows[sequence], grid);
        counters.Add(Counter.CandidatesPruned, 1);
    }

    private void Release(int entry)
    {
        _next[entry] = (ushort)_free;
        _free = entry;
    }
}
