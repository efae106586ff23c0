using OnboardDecoder.Hal;
using static OnboardDecoder.Hal.EnergyRegisters;

namespace OnboardDecoder.VirtualBoard;

/// <summary>One channel of an <see cref="EmulatedConcentrator"/>: its registers, and its FIFO of records.</summary>
internal sealed class EmulatedChannel(int number, Crc16 crc)
{
    // SlotRecord's indices count the words of SPI framing, which a record in the FIFO does not have yet.
    private const int FramingWords = SlotRecord.Status;
    private const int StatusWord = SlotRecord.Status - FramingWords;
    private const int CounterLowWord = SlotRecord.CounterLow - FramingWords;
    private const int CounterHighWord = SlotRecord.CounterHigh - FramingWords;
    private const int FirstFlagWord = SlotRecord.Flags - FramingWords;
    private const int ChannelShift = 4;

    private ushort[][] _fifo = [];
    private int _oldest;
    private int _waiting;
    private int _columns;
    private bool _isRunning;

    public bool HasRecord => _waiting > 0;

    public bool NextSlotIsMeasured => HasRecord && (_fifo[_oldest][StatusWord] & SlotRecord.Blank) == 0;

    public int RunningColumns => _isRunning ? _columns : 0;

    private int StatusBits => (_isRunning ? Running : 0) | (HasRecord ? Ready : 0);

    /// <summary>Queues a slot's record. A null row is a slot in which nothing was measured.</summary>
    public void EndSlot(uint slot, ushort[]? row, bool restarts)
    {
        if (!_isRunning)
            return;
        if (_waiting == FifoDepth)
            DropOldest();

        ushort[] record = _fifo[(_oldest + _waiting) % FifoDepth];
        _waiting++;

        int blank = row == null ? SlotRecord.Blank : 0;
        int restart = restarts ? SlotRecord.Restart : 0;
        Array.Clear(record);
        record[StatusWord] = (ushort)(SlotRecord.Tag | number << ChannelShift | restart | blank);
        record[CounterLowWord] = (ushort)slot;
        record[CounterHighWord] = (ushort)(slot >> 16);
        row?.CopyTo(record.AsSpan(FirstFlagWord..^1));
        Seal(record);
    }

    /// <summary>Removes the oldest record. Its words hold until a later slot ends.</summary>
    public ushort[] TakeRecord()
    {
        ushort[] record = _fifo[_oldest];
        _oldest = (_oldest + 1) % FifoDepth;
        _waiting--;
        return record;
    }

    public int Read(int register) =>
        register switch
        {
            Control => StatusBits & Running,
            Columns => _columns & 0xFF,
            Columns + 1 => _columns >> 8,
            Status => StatusBits,
            Status + 1 => StatusBits ^ 0xFF,
            _ => 0,
        };

    /// <param name="widest">The most columns that the channel starts with, or 0 to start with any number.</param>
    public void Write(int register, int value, int widest)
    {
        switch (register)
        {
            case Control:
                bool isServed = widest == 0 || (_columns >= 1 && _columns <= widest);
                SetRunning((value & Running) != 0 && isServed);
                break;
            case Columns when !_isRunning:
                _columns = (_columns & 0xFF00) | value;
                break;
            case Columns + 1 when !_isRunning:
                _columns = (_columns & 0xFF) | (value << 8);
                break;
        }
    }

    private void SetRunning(bool run)
    {
        if (run == _isRunning)
            return;

        _isRunning = run;
        _waiting = 0;
        _fifo = new ushort[FifoDepth][];
        for (int index = 0; index < FifoDepth; index++)
            _fifo[index] = new ushort[SlotRecord.Words(_columns) - FramingWords];
    }

    /// <summary>Makes room in a full FIFO. The record that is then the oldest tells of the loss.</summary>
    private void DropOldest()
    {
        TakeRecord();
        _fifo[_oldest][StatusWord] |= SlotRecord.Overflow;
        Seal(_fifo[_oldest]);
    }

    private void Seal(ushort[] record) => record[^1] = (ushort)crc.Compute(record, 0, record.Length - 1);
}
