using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// Feeds channel 0 with made-up frames and times it. Random flags would not do: a true frame costs more than a sequence
/// that fails early. The detections are framed but not sent, and the counters are put back afterwards.
/// </summary>
internal sealed class SelfBenchmark(DecoderBank bank, PacketQueue queue, Counters counters) : IFlagSource
{
    private const int MaxSlots = 1000;
    private const int MaxFramesPerTenSlots = 1000;

    private readonly ushort[] _record = new ushort[SlotRecord.Words(bank.Plan.Columns)];
    private readonly Counters _countersBefore = new();
    private int _framesPerTenSlots;
    private int _timedSlots;
    private int _slot;
    private int _busyCells;
    private long _totalMicroseconds;

    internal int MeanMicroseconds => (int)(_totalMicroseconds / _timedSlots);

    internal int WorstMicroseconds { get; private set; }

    internal int Detections { get; private set; }

    internal int BusyPerMille => _busyCells / _timedSlots * 1000 / bank.Settings.Columns;

    public bool Poll() => true;

    public ushort[] Read() => _record;

    internal bool TryStart(int slots, int framesPerTenSlots)
    {
        if (slots < 1 || slots > MaxSlots || framesPerTenSlots > MaxFramesPerTenSlots)
            return false;
        _timedSlots = slots;
        _framesPerTenSlots = framesPerTenSlots;
        _totalMicroseconds = 0;
        _busyCells = 0;
        WorstMicroseconds = 0;

        // The slots before 0 fill the window, and are not timed.
        _slot = -bank.Settings.Window;
        _countersBefore.CopyFrom(counters);
        queue.IsMuted = true;
        bank.Borrow(this);
        MakeSlot();
        return true;
    }

    /// <summary>Notes one slot's time and makes the next. Returns true after the last, with the decoder handed back.</summary>
    internal bool Record(int microseconds)
    {
        if (_slot < 0)
        {
            Detections = -counters.Read(Counter.Detections);
        }
        else
        {
            _totalMicroseconds += microseconds;
            if (microseconds > WorstMicroseconds)
                WorstMicroseconds = microseconds;
        }

        if (++_slot < _timedSlots)
        {
            MakeSlot();
            return false;
        }

        Detections += counters.Read(Counter.Detections);
        counters.CopyFrom(_countersBefore);
        queue.IsMuted = false;
        bank.Select(bank.Source);
        return true;
    }

    /// <summary>Frames are numbered in order of their start, and a hash of the number gives the rest, so nothing need be remembered.</summary>
    private void MakeSlot()
    {
        DecoderSettings settings = bank.Settings;
        int sequences = settings.Sequences,
            grids = settings.Grids;
        int shortest = settings.IsAir ? settings.DataRate.MinFragments() : settings.Fragments,
            longest = settings.IsAir ? settings.DataRate.MaxFragments() : shortest;
        int now = _slot + 2 * DecoderSettings.MaxCustomFragments + MaxSlots;
        Array.Clear(_record, 0, _record.Length);
        _record[SlotRecord.CounterLow] = (ushort)now;
        for (int age = settings.IsAir ? 1 - 8 * settings.DataRate.Headers() / 3 : 0; age < longest; age++)
        {
            int start = now - age;
            int hop =
                age >= 0
                    ? age
                    : HopTable.FirstHeader
                        + (
                            age >= -2 ? 2
                            : age >= -5 ? 1
                            : 0
                        );
            for (int frame = start * _framesPerTenSlots / 10; frame < (start + 1) * _framesPerTenSlots / 10; frame++)
            {
                int hash = Hash(frame);
                if (age < shortest + hash / sequences / grids % (longest - shortest + 1))
                {
                    Light(
                        settings.Guard
                            + bank.Table.Hops(hash % sequences)[hop] % settings.Positions * grids
                            + hash / sequences % grids
                    );
                }
            }
        }
    }

    private void Light(int column)
    {
        int word = SlotRecord.Flags + (column >> 4),
            bit = 1 << (column & 15);
        if (_slot >= 0 && (_record[word] & bit) == 0)
            _busyCells++;
        _record[word] = (ushort)(_record[word] | bit);
    }

    private static int Hash(long number)
    {
        const long Prime = 2_147_483_647;
        number = number * 1_103_515_245 % Prime;
        return (int)(number * number % Prime * number % Prime);
    }
}
