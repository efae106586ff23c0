using System.Runtime.InteropServices;
using OnboardDecoder.Hal;
using static OnboardDecoder.Hal.EnergyRegisters;

namespace OnboardDecoder.VirtualBoard;

/// <summary>
/// A concentrator with the energy interface of docs/energy-interface.md, seen from its SPI pins. It has none of the
/// optional registers until they are asked for.
/// </summary>
public sealed class EmulatedConcentrator(int channels) : ISpiBus
{
    // A transfer opens with a target byte and two of address. Written data follow at once, and data that are read
    // come one byte later. Each word holds two bytes, the earlier in its low half.
    private const int FirstWrittenByte = 3;
    private const int FirstReadWord = 2;
    private const int LongestBurstWords = 512;
    private const int WriteBit = 0x8000;
    private const int HighAddressBits = 0x7F00;
    private const int ConcentratorTarget = 0;

    private EmulatedChannel[] _channels = StoppedChannels(channels);
    private int _scratch;

    /// <summary>The number that the next slot gets.</summary>
    public uint SlotCounter { get; set; }

    /// <summary>The most columns that a channel starts with, or 0 to state no limit.</summary>
    internal int WidestChannel { get; set; }

    /// <summary>Whether it says that it has a replay port. Nothing ever arrives there.</summary>
    internal bool ClaimsReplayPort { get; set; }

    /// <summary>The way to a radio. With one, slots are blank until the firmware has started that radio.</summary>
    internal EmulatedRadioBridge? Bridge { get; set; }

    /// <summary>Whether the next record of any channel's FIFO holds flags.</summary>
    internal bool NextSlotIsMeasured => Array.Exists(_channels, channel => channel.NextSlotIsMeasured);

    /// <summary>The width that a channel was started with, or 0 if it is stopped.</summary>
    public int RunningColumns(int channel) => _channels[channel].RunningColumns;

    /// <summary>Ends a slot with a row for each channel. One with a null row, or none, measured nothing.</summary>
    public void EndSlot(params ReadOnlySpan<ushort[]?> rows)
    {
        int status = Bridge?.EndSlot() ?? 0;
        for (int index = 0; index < _channels.Length; index++)
        {
            bool isMeasured = index < rows.Length && (status & SlotRecord.Blank) == 0;
            bool restarts = (status & SlotRecord.Restart) != 0;
            _channels[index].EndSlot(SlotCounter, isMeasured ? rows[index] : null, restarts);
        }

        SlotCounter++;
    }

    /// <summary>A power-on reset: every channel stops, and the slot counter starts from 0.</summary>
    public void Reset()
    {
        SlotCounter = 0;
        _scratch = 0;
        Bridge?.Reset();
        _channels = StoppedChannels(_channels.Length);
    }

    public void Transfer(ushort[] send, ushort[] receive)
    {
        if (send.Length != receive.Length || send.Length is < FirstReadWord or > FirstReadWord + LongestBurstWords)
        {
            throw new ArgumentException(
                "A transfer needs two equally long buffers, and a burst of at most 1,024 bytes."
            );
        }

        Array.Clear(receive);
        if (ByteOf(send, 0) != ConcentratorTarget)
            return;

        int address = (send[0] & HighAddressBits) | (send[1] & 0xFF);
        if ((send[0] & WriteBit) != 0)
            WriteBurst(address, send);
        else
            ReadBurst(address, MemoryMarshal.AsBytes(receive.AsSpan(FirstReadWord)));
    }

    private static EmulatedChannel[] StoppedChannels(int count)
    {
        var crc = new Crc16();
        return [.. Enumerable.Range(0, count).Select(number => new EmulatedChannel(number, crc))];
    }

    private static int ByteOf(ushort[] words, int index) =>
        index % 2 == 0 ? words[index / 2] & 0xFF : words[index / 2] >> 8;

    private void WriteBurst(int address, ushort[] send)
    {
        int bytes = RegistersBeforeFifo(address, sizeof(ushort) * send.Length - FirstWrittenByte);
        for (int index = 0; index < bytes; index++)
            Write(address + index, ByteOf(send, FirstWrittenByte + index));
    }

    private void ReadBurst(int address, Span<byte> data)
    {
        int registers = RegistersBeforeFifo(address, data.Length);
        for (int index = 0; index < registers; index++)
            data[index] = (byte)Read(address + index);

        // A read that names FIFO takes a record even with no data. One that rises to it must go on into it.
        Span<byte> rest = data[registers..];
        bool endsBeforeFifo = registers > 0 && rest.IsEmpty;
        if (!endsBeforeFifo && Locate(address + registers) is ({ HasRecord: true } channel, Fifo))
        {
            ReadOnlySpan<byte> record = MemoryMarshal.AsBytes(channel.TakeRecord().AsSpan());
            record[..Math.Min(record.Length, rest.Length)].CopyTo(rest);
        }
    }

    /// <summary>How many bytes of a burst pass before its address reaches a FIFO, where it stays.</summary>
    private int RegistersBeforeFifo(int address, int bytes)
    {
        int count = 0;
        while (count < bytes && Locate(address + count) is not (not null, Fifo))
            count++;
        return count;
    }

    /// <summary>The channel whose block holds an address, if any does, and the register within that block.</summary>
    private (EmulatedChannel? Channel, int Register) Locate(int address)
    {
        (int index, int register) = Math.DivRem(address - FirstChannel, ChannelStride);
        bool isInBlock = address >= FirstChannel && index < _channels.Length;
        return (isInBlock ? _channels[index] : null, register);
    }

    private int Read(int address)
    {
        (EmulatedChannel? channel, int register) = Locate(address);
        if (channel != null)
            return channel.Read(register);

        return address switch
        {
            ChipVersion => ExpectedChipVersion,
            Identity => ExpectedIdentity & 0xFF,
            Identity + 1 => ExpectedIdentity >> 8,
            EnergyRegisters.Version => ExpectedVersion,
            EnergyRegisters.Version + 1 => _channels.Length,
            Scratch => _scratch,
            Scratch + 1 => _scratch ^ 0xFF,
            Features => (Bridge != null ? HasRadioBridge : 0) | (ClaimsReplayPort ? HasReplayPort : 0),
            MaxColumns => WidestChannel & 0xFF,
            MaxColumns + 1 => WidestChannel >> 8,
            _ => Bridge?.Read(address) ?? 0,
        };
    }

    private void Write(int address, int value)
    {
        (EmulatedChannel? channel, int register) = Locate(address);
        if (channel != null)
            channel.Write(register, value, WidestChannel);
        else if (address == Scratch)
            _scratch = value;
        else
            Bridge?.Write(address, value);
    }
}
