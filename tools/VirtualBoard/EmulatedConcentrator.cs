using OnboardDecoder.Hal;
using static OnboardDecoder.Hal.EnergyRegisters;

namespace OnboardDecoder.VirtualBoard;

/// <summary>A concentrator with the energy interface of docs/energy-interface.md, seen from its SPI pins.</summary>
public sealed class EmulatedConcentrator(int channels) : ISpiBus
{
    private readonly Crc16 _crc = new();
    private readonly Channel[] _channels = [.. Enumerable.Range(0, channels).Select(_ => new Channel())];
    private int _scratch;

    /// <summary>The number that the next slot gets.</summary>
    public uint SlotCounter { get; set; }

    /// <summary>Whether the next record of any channel's FIFO holds flags.</summary>
    internal bool NextSlotIsMeasured =>
        Array.Exists(_channels, channel =>
            channel.Count > 0 && (channel.Fifo[channel.Head][0] & SlotRecord.Blank) == 0
        );

    /// <summary>The width that a channel was started with, or 0 if it is stopped.</summary>
    public int RunningColumns(int channel) => _channels[channel].IsRunning ? _channels[channel].Columns : 0;

    /// <summary>Ends a slot with a row for each channel. A channel with a null row, or none, measured nothing.</summary>
    public void EndSlot(params ReadOnlySpan<ushort[]?> rows)
    {
        for (int index = 0; index < _channels.Length; index++)
        {
            Channel channel = _channels[index];
            if (!channel.IsRunning)
                continue;
            if (channel.Count == FifoDepth)
            {
                channel.Take();
                channel.Fifo[channel.Head][0] |= SlotRecord.Overflow;
                Seal(channel.Fifo[channel.Head]);
            }

            ushort[] record = channel.Fifo[(channel.Head + channel.Count++) % FifoDepth];
            ushort[]? row = index < rows.Length ? rows[index] : null;
            Array.Clear(record);
            record[0] = (ushort)(SlotRecord.Tag | index << 4 | (row == null ? SlotRecord.Blank : 0));
            record[1] = (ushort)SlotCounter;
            record[2] = (ushort)(SlotCounter >> 16);
            row?.CopyTo(record.AsSpan(3..^1));
            Seal(record);
        }

        SlotCounter++;
    }

    /// <summary>A power-on reset: every channel stops, and the slot counter starts from 0.</summary>
    public void Reset()
    {
        SlotCounter = 0;
        _scratch = 0;
        for (int index = 0; index < _channels.Length; index++)
            _channels[index] = new Channel();
    }

    public void Transfer(ushort[] send, ushort[] receive)
    {
        if (send.Length != receive.Length || send.Length is < 2 or > 514)
        {
            throw new ArgumentException(
                "A transfer needs two equally long buffers, and a burst of at most 1,024 bytes."
            );
        }

        Array.Clear(receive);
        if ((send[0] & 0xFF) != 0)
            return;
        int address = send[0] & 0x7F00 | send[1] & 0xFF;
        if ((send[0] & 0x8000) != 0)
        {
            for (int index = 3; index < 2 * send.Length; index++)
                Write(address++, send[index / 2] >> 8 * (index % 2) & 0xFF);
        }
        else if (Locate(address) is ({ Count: > 0 } channel, Fifo))
        {
            ushort[] record = channel.Take();
            Array.Copy(record, 0, receive, 2, Math.Min(record.Length, receive.Length - 2));
        }
        else
        {
            for (int word = 2; word < receive.Length; word++, address += 2)
                receive[word] = (ushort)(Read(address) | Read(address + 1) << 8);
        }
    }

    private void Seal(ushort[] record) => record[^1] = (ushort)_crc.Compute(record, 0, record.Length - 1);

    private (Channel? Channel, int Register) Locate(int address)
    {
        (int index, int register) = Math.DivRem(address - FirstChannel, ChannelStride);
        return (address >= FirstChannel && index < _channels.Length ? _channels[index] : null, register);
    }

    private int Read(int address) =>
        address switch
        {
            ChipVersion => ExpectedChipVersion,
            Identity => ExpectedIdentity & 0xFF,
            Identity + 1 => ExpectedIdentity >> 8,
            EnergyRegisters.Version => ExpectedVersion,
            EnergyRegisters.Version + 1 => _channels.Length,
            Scratch => _scratch,
            Scratch + 1 => _scratch ^ 0xFF,
            _ => Locate(address) switch
            {
                ({ } channel, Control) => channel.Status & Running,
                ({ } channel, Columns) => channel.Columns & 0xFF,
                ({ } channel, Columns + 1) => channel.Columns >> 8,
                ({ } channel, Status) => channel.Status,
                ({ } channel, Status + 1) => channel.Status ^ 0xFF,
                _ => 0,
            },
        };

    private void Write(int address, int value)
    {
        if (address == Scratch)
            _scratch = value;
        switch (Locate(address))
        {
            case ({ } channel, Control):
                channel.Run((value & Running) != 0);
                break;
            case ({ IsRunning: false } channel, Columns):
                channel.Columns = channel.Columns & 0xFF00 | value;
                break;
            case ({ IsRunning: false } channel, Columns + 1):
                channel.Columns = channel.Columns & 0xFF | value << 8;
                break;
        }
    }

    private sealed class Channel
    {
        public ushort[][] Fifo { get; private set; } = [];
        public bool IsRunning { get; private set; }
        public int Head { get; private set; }
        public int Count { get; set; }
        public int Columns { get; set; }
        public int Status => (IsRunning ? Running : 0) | (Count > 0 ? Ready : 0);

        public void Run(bool run)
        {
            if (run == IsRunning)
                return;
            IsRunning = run;
            Count = 0;
            Fifo = [.. Enumerable.Range(0, FifoDepth).Select(_ => new ushort[4 + (Columns + 15) / 16])];
        }

        public ushort[] Take()
        {
            ushort[] record = Fifo[Head];
            Head = (Head + 1) % FifoDepth;
            Count--;
            return record;
        }
    }
}
