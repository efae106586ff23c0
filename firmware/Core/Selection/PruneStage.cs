using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// Drops candidates whose cells other live candidates explain. Dropping a true frame makes the false ones on its cells
/// look needed, so the order matters, and each candidate is looked at twice. The first look comes when all that overlap
/// it are known, and drops it only if it is covered twice over nearly everywhere. The second, when its neighbours have
/// had their first, drops it if it is covered at all, and otherwise reports it.
/// </summary>
internal sealed class PruneStage(MemoryPlan plan, HopTable table, FrameBatch batch, Counters counters) : CandidateStage
{
    private const int ThinCellsAtFirstLook = 1;

    // The entry that ends a list.
    private const int None = 0;

    // An entry's word holds its sequence above its grid.
    private const int GridBits = 6;
    private const int GridMask = (1 << GridBits) - 1;

    private readonly CoverCounts _cover = new(new byte[plan.PruneCells], plan.PruneRows);
    private readonly byte[] _laneIndex = Lanes.NewIndexTable();

    // Candidates are in one list for each first row, and unused entries in another.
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

        // The last candidate to overlap one begins with its last fragment, and is found within a window of that.
        _firstLookAge = (_fragments - 1) + (settings.MatchWindow - 1);
        _grids = settings.Grids;
        _codeRateThirds = settings.CodeRateThirds;
        _allowsMisses = settings.AllowedMisses > 0;
        _cover.Configure(settings, _rows);
        Array.Clear(_heads, 0, _heads.Length);
        _free = None;
        _everUsed = 0;
        _newest = 0;
        _doubtfulRowsToCome = 0;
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
            if (_room <= 0)
            {
                _overLimit += Lanes.Count(lanes);
                return;
            }

            _room--;
            ulong others = lanes & (lanes - 1);
            int lane = _laneIndex[(int)((lanes ^ others) % Lanes.IndexModulus)];
            lanes = others;

            int age = _fragments - 1 + lane / _grids;
            int grid = lane % _grids;
            int row = RowOf(age);
            _cover.Add(row, table.Rows[sequence], grid);
            int entry = Acquire();
            if (entry == None)
            {
                // With no room to wait, the candidate is reported as it is.
                counters.Add(Counter.CandidatesUnpruned, 1);
                batch.Add(sequence, flags: 0, age, grid, _fragments, clean: 0);
                continue;
            }

            _sequenceAndGrid[entry] = (ushort)(sequence << GridBits | grid);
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

    /// <summary>Drops the row's candidates that are covered twice over nearly everywhere, and keeps the rest.</summary>
    private void LookFirst(int row)
    {
        int entry = _heads[row];
        int kept = None;
        while (entry != None)
        {
            int next = _next[entry];
            int sequenceAndGrid = _sequenceAndGrid[entry];
            int sequence = sequenceAndGrid >> GridBits;
            int grid = sequenceAndGrid & GridMask;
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

    /// <summary>Drops the row's candidates that are covered at all, and reports the rest.</summary>
    private void LookLast(int row)
    {
        int entry = _heads[row];
        _heads[row] = None;
        while (entry != None)
        {
            int next = _next[entry];
            int sequenceAndGrid = _sequenceAndGrid[entry];
            int sequence = sequenceAndGrid >> GridBits;
            int grid = sequenceAndGrid & GridMask;
            int clean = _cover.CountClean(row, table.Rows[sequence], grid);
            if (clean == 0)
            {
                Drop(row, sequence, grid);
            }
            else
            {
                int flags = FrameFlags.OfClean(clean, _fragments, _codeRateThirds);

                // Where flags can be wrong, no cell proves a frame.
                if (!_allowsMisses)
                    flags |= FrameFlags.OfCertainty(_cover.WasEverAlone);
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

    /// <summary>An unused entry, or <see cref="None"/> if the table is full.</summary>
    private int Acquire()
    {
        int entry = _free;
        if (entry != None)
        {
            _free = _next[entry];
            return entry;
        }

        if (_everUsed == _next.Length - 1)
            return None;
        _everUsed++;
        return _everUsed;
    }

    private void Release(int entry)
    {
        _next[entry] = (ushort)_free;
        _free = entry;
    }
}
