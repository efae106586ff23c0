using OnboardDecoder.Gateware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Pipelines;

/// <summary>
/// The flags that the simulated gateware finds in a recording, as the firmware's driver reads them at its SPI pins.
/// Row n is slot n of the recording, as it is for the reference detector.
/// </summary>
internal sealed class GatewareFlags : IRowSource
{
    // A slot's last spectrum reaches into the slot after it.
    private const int SlotsOfDelay = 1;

    private readonly RecordingConcentrator _concentrator;
    private readonly ConcentratorDriver _driver;
    private readonly SixteenBitSlots _slots;
    private readonly short[] _pairs;
    private long _slotsFed;
    private long _slotsRecorded;
    private long _rowsRead;

    public GatewareFlags(RecordingConcentrator concentrator, IIqSource samples, ChannelPlacement placement, string name)
    {
        Baseband baseband = AllColumnsOf(samples, placement, name);
        _slots = new SixteenBitSlots(baseband);
        _pairs = new short[2 * baseband.SamplesPerSlot];

        Columns = placement.Columns;
        _concentrator = concentrator;
        _driver = new ConcentratorDriver(concentrator.Spi, channel: 0, Columns, new Crc16(), new Counters());

        // The first poll starts the channel.
        _driver.Configure(Columns);
        _driver.Poll();
    }

    public int Columns { get; }

    public long ClippedSamples => _slots.ClippedSamples;

    /// <exception cref="InputException">The channel is wider than the gateware's.</exception>
    public static void RequireServed(ChannelPlacement placement)
    {
        const int Widest = RecordingConcentrator.MaxColumns;
        if (placement.Columns <= Widest)
            return;

        int spareColumns = Widest - (placement.Columns - 2 * placement.Guard);
        string remedy =
            spareColumns < 0
                ? "Only the channel of DR8 and DR9 fits. Leave out --detector."
                : $"Give a --max-offset of at most {(int)(spareColumns / 2 * Units.ColumnHertz)}.";
        throw new InputException(
            $"The gateware serves at most {Widest} columns, and this {placement.Rate} channel has "
                + $"{placement.Columns:N0} with its guard. {remedy}"
        );
    }

    public bool Read(Span<ushort> row)
    {
        while (_slotsFed <= _rowsRead + SlotsOfDelay)
            FeedSlot();
        if (_rowsRead == _slotsRecorded)
            return false;

        ushort[]? record = _driver.Poll() ? _driver.Read() : null;
        if (record == null || record[SlotRecord.CounterLow] != (ushort)_rowsRead)
            throw new InputException($"The simulated gateware gave no good record of slot {_rowsRead:N0}.");

        record.AsSpan(SlotRecord.Flags, SlotRecord.FlagWords(Columns)).CopyTo(row);
        _rowsRead++;
        return true;
    }

    /// <summary>
    /// The gateware measures all of its columns, however few the host asks for, and takes each one's noise floor from
    /// those around it. Silent columns beside the channel would pull that floor down, and set false flags at its edges.
    /// </summary>
    private static Baseband AllColumnsOf(IIqSource samples, ChannelPlacement placement, string name)
    {
        int widestGuard = placement.Guard + (RecordingConcentrator.MaxColumns - placement.Columns) / 2;
        ChannelPlacement widest = placement with { Guard = widestGuard };
        bool isWideEnough = widest.Within(samples.SampleRate, name).Guard == widestGuard;
        return new Baseband(
            isWideEnough ? samples : new RepeatedSpectrum(samples),
            widest,
            SixteenBitSlots.OpeningSlots
        );
    }

    /// <summary>Past the recording's end, a slot of zeros pushes its last row out.</summary>
    private void FeedSlot()
    {
        bool isRecorded = _slots.Next(_pairs);
        _concentrator.Measure(_pairs);
        _slotsFed++;
        if (isRecorded)
            _slotsRecorded++;
    }
}
