using System;

namespace OnboardDecoder.Hal;

/// <summary>
/// Reads one channel of the energy interface. It finds and starts the concentrator by itself, at boot and after any
/// fault, and never throws.
/// </summary>
public sealed class ConcentratorDriver : IFlagSource
{
    private const int ErrorsBeforeProbing = 4;

    // The status is read with its complement in the high byte, so that a stuck bus gives none of these.
    private const int RunningAndReady = EnergyRegisters.Running | EnergyRegisters.Ready;
    private const int StatusStopped = 0xFF << 8;
    private const int StatusEmpty = (0xFF ^ EnergyRegisters.Running) << 8 | EnergyRegisters.Running;
    private const int StatusReady = (0xFF ^ RunningAndReady) << 8 | RunningAndReady;

    // A record's status word holds the tag, the channel, and below those the status bits.
    private const int ChannelShift = 4;
    private const int TagAndChannel = 0xFFF0;

    private readonly ISpiBus _spi;
    private readonly RegisterBus _registers;
    private readonly Crc16 _crc;
    private readonly Counters _counters;
    private readonly int _channel;
    private readonly int _block;
    private readonly int _tag;
    private readonly ushort[] _send;
    private readonly ushort[] _record;
    private int _columns;
    private int _recordEnd;
    private int _errorsInARow;
    private bool _started;
    private bool _restarted;

    /// <summary>
    /// Prepares a driver for records of up to <paramref name="maxColumns"/> columns, without touching the bus.
    /// </summary>
    public ConcentratorDriver(ISpiBus spi, int channel, int maxColumns, Crc16 crc, Counters counters)
    {
        _spi = spi;
        _registers = new RegisterBus(spi);
        _crc = crc;
        _counters = counters;
        _channel = channel;
        _block = EnergyRegisters.FirstChannel + channel * EnergyRegisters.ChannelStride;
        _tag = SlotRecord.Tag | channel << ChannelShift;
        _send = new ushort[SlotRecord.Words(maxColumns)];
        _record = new ushort[_send.Length];
        RegisterBus.FrameRead(_send, _block + EnergyRegisters.Fifo);
    }

    /// <summary>The concentrator's registers, so that others need no buffers of their own to reach them.</summary>
    public RegisterBus Registers => _registers;

    /// <summary>Whether the channel runs, and no transfer has failed since its last good record.</summary>
    public bool IsSound => _errorsInARow == 0;

    /// <summary>Sets the width. The next poll starts the channel afresh.</summary>
    public void Configure(int columns)
    {
        _columns = columns;
        _recordEnd = SlotRecord.Words(columns);
        _started = false;
        _errorsInARow = ErrorsBeforeProbing;
    }

    /// <inheritdoc/>
    public bool Poll()
    {
        try
        {
            if (_errorsInARow >= ErrorsBeforeProbing && !Connect())
            {
                _counters.Add(Counter.ConcentratorAbsent, 1);
                return false;
            }

            int status = _registers.ReadPair(_block + EnergyRegisters.Status);
            if (status == StatusReady)
                return true;
            if (status == StatusStopped)
            {
                _counters.Add(Counter.ConcentratorResets, 1);
                Configure(_columns);
            }
            else if (status != StatusEmpty)
            {
                Fail(Counter.SpiStatusErrors);
            }
        }
        catch (Exception)
        {
            Fail(Counter.SpiExceptions);
        }

        return false;
    }

    /// <inheritdoc/>
    public ushort[]? Read()
    {
        ushort[] record = _record;
        try
        {
            _spi.Transfer(_send, record);
        }
        catch (Exception)
        {
            Fail(Counter.SpiExceptions);
            return null;
        }

        int status = record[SlotRecord.Status];
        if ((status & TagAndChannel) != _tag || _crc.Compute(record, SlotRecord.Status, _recordEnd) != 0)
        {
            Fail(Counter.SpiRecordErrors);
            return null;
        }

        _errorsInARow = 0;
        if ((status & SlotRecord.Overflow) != 0)
            _counters.Add(Counter.FifoOverflows, 1);
        if (_restarted)
        {
            record[SlotRecord.Status] = (ushort)(status | SlotRecord.Restart);
            _restarted = false;
        }

        return record;
    }

    /// <summary>Writes patterns to the scratch register and returns how many did not read back.</summary>
    public int TestReadBack(int rounds)
    {
        int errors = 0;
        for (int round = 0; round < rounds; round++)
        {
            int pattern = TestPattern(round);
            int withComplement = ((pattern ^ 0xFF) << 8) | pattern;
            try
            {
                _registers.Write(EnergyRegisters.Scratch, pattern);
                if (_registers.ReadPair(EnergyRegisters.Scratch) != withComplement)
                    errors++;
            }
            catch (Exception)
            {
                _counters.Add(Counter.SpiExceptions, 1);
                errors++;
            }
        }

        return errors;
    }

    /// <summary>Reads two registers for the host. A transfer that throws is counted, and gives 0.</summary>
    public int PeekPair(int address)
    {
        try
        {
            return _registers.ReadPair(address);
        }
        catch (Exception)
        {
            _counters.Add(Counter.SpiExceptions, 1);
            return 0;
        }
    }

    /// <summary>Each pattern is followed by its complement, so every bit is tried both ways.</summary>
    private static int TestPattern(int round)
    {
        const int AlternateBits = 0x55;
        int pair = round / 2;
        int pattern = (pair * AlternateBits + pair / 4) & 0xFF;
        return round % 2 == 0 ? pattern : pattern ^ 0xFF;
    }

    private void Fail(Counter cause)
    {
        _counters.Add(cause, 1);
        if (_errorsInARow < ErrorsBeforeProbing)
            _errorsInARow++;
    }

    /// <summary>Finds the concentrator, and starts the channel unless it is running. Says whether it now is.</summary>
    private bool Connect()
    {
        if (!IsPresent())
            return false;

        // After a fault of the bus alone the FIFO still holds good slots, which a restart would throw away.
        if (_started && !IsRunning())
        {
            _counters.Add(Counter.ConcentratorResets, 1);
            _started = false;
        }

        if (!_started)
            Start();
        if (_started)
            _errorsInARow = 0;
        return _started;
    }

    /// <summary>
    /// Whether the chip answers, with an energy interface of the right version that has this channel.
    /// </summary>
    private bool IsPresent()
    {
        if ((_registers.ReadPair(EnergyRegisters.ChipVersion) & 0xFF) != EnergyRegisters.ExpectedChipVersion)
            return false;
        if (_registers.ReadPair(EnergyRegisters.Identity) != EnergyRegisters.ExpectedIdentity)
            return false;

        int versionAndChannels = _registers.ReadPair(EnergyRegisters.Version);
        return (versionAndChannels & 0xFF) == EnergyRegisters.ExpectedVersion && _channel < versionAndChannels >> 8;
    }

    private void Start()
    {
        _registers.Write(_block + EnergyRegisters.Control, 0);
        _registers.Write(_block + EnergyRegisters.Columns, _columns);
        _registers.Write(_block + EnergyRegisters.Columns + 1, _columns >> 8);
        _registers.Write(_block + EnergyRegisters.Control, EnergyRegisters.Running);
        _restarted = true;
        _started = IsRunning();
    }

    private bool IsRunning()
    {
        int status = _registers.ReadPair(_block + EnergyRegisters.Status);
        return (status == StatusEmpty || status == StatusReady)
            && _registers.ReadPair(_block + EnergyRegisters.Columns) == _columns;
    }
}
