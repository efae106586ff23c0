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

    // The counter of the first timed slot. It is high enough that no frame begins at a negative one.
    private const int FirstTimedCounter = 2 * DecoderSettings.MaxCustomFragments + MaxSlots;

    // A header lasts 2.28 slots. These are the ages at which each begins, where the first fragment's is 0.
    private const int LastHeaderAge = -2;
    private const int SecondHeaderAge = -5;
    private const int FirstAgeWithTwoHeaders = -4;
    private const int FirstAgeWithThreeHeaders = -7;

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

    /// <summary>
    /// Notes one slot's time and makes the next. Returns true after the last, with the decoder handed back.
    /// </summary>
    internal bool Record(int microseconds)
    {
        if (_slot < 0)
        {
            // What was found while the window filled is taken off the count at the end.
            Detections = -counters.Read(Counter.Detections);
        }
        else
        {
            _totalMicroseconds += microseconds;
            if (microseconds > WorstMicroseconds)
                WorstMicroseconds = microseconds;
        }

        _slot++;
        if (_slot < _timedSlots)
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

    /// <summary>
    /// Frames are numbered in order of their start, and a hash of the number gives the rest, so nothing need be
    /// remembered.
    /// </summary>
    private void MakeSlot()
    {
        DecoderSettings settings = bank.Settings;
        int now = FirstTimedCounter + _slot;
        Array.Clear(_record, 0, _record.Length);
        _record[SlotRecord.CounterLow] = (ushort)now;
        int longest = settings.IsAir ? settings.DataRate.MaxFragments() : settings.Fragments;
        int shortest = settings.IsAir ? settings.DataRate.MinFragments() : settings.Fragments;
        for (int age = FirstAge(settings); age < longest; age++)
            LightFrames(now - age, age, shortest, longest);
    }

    /// <summary>
    /// Lights the present cell of each frame that began in slot <paramref name="start"/> and has not ended.
    /// </summary>
    private void LightFrames(int start, int age, int shortest, int longest)
    {
        DecoderSettings settings = bank.Settings;
        int sequences = settings.Sequences;
        int grids = settings.Grids;
        int hop = HopAt(age);
        int endFrame = (start + 1) * _framesPerTenSlots / 10;
        for (int frame = start * _framesPerTenSlots / 10; frame < endFrame; frame++)
        {
            // The hash is read as three digits: the sequence, the grid and the length.
            int hash = Hash(frame);
            int fragments = shortest + hash / sequences / grids % (longest - shortest + 1);
            if (age >= fragments)
                continue;

            // The remainder keeps a hop that an upset has damaged inside the record.
            int position = bank.Table.Hops(hash % sequences)[hop] % settings.Positions;
            int grid = hash / sequences % grids;
            Light(settings.Guard + position * grids + grid);
        }
    }

    private static int FirstAge(DecoderSettings settings)
    {
        if (!settings.IsAir)
            return 0;
        return settings.DataRate.IsFast() ? FirstAgeWithTwoHeaders : FirstAgeWithThreeHeaders;
    }

    /// <summary>The index, among a sequence's hops, of the one that a frame of this age is on.</summary>
    private static int HopAt(int age)
    {
        if (age >= 0)
            return age;
        if (age >= LastHeaderAge)
            return HopTable.LastHeader;
        return age >= SecondHeaderAge ? HopTable.SecondHeader : HopTable.ThirdHeader;
    }

    private void Light(int column)
    {
        int word = SlotRecord.Flags + (column >> 4);
        int bit = 1 << (column & 15);
        if (_slot >= 0 && (_record[word] & bit) == 0)
            _busyCells++;
        _record[word] = (ushort)(_record[word] | bit);
    }

    /// <summary>
    /// A multiple of the number, cubed modulo a prime. The multiple alone would space the frames evenly.
    /// </summary>
    private static int Hash(long number)
    {
        const long Prime = 2_147_483_647;
        const long Multiplier = 1_103_515_245;
        long scattered = number * Multiplier % Prime;
        long square = scattered * scattered % Prime;
        return (int)(square * scattered % Prime);
    }
}
