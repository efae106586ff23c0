using System.Runtime.InteropServices;

namespace OnboardDecoder.Tests;

/// <summary>
/// The host's side of docs/energy-interface.md, written from that page alone. It shares no constant and no code with
/// the driver, the emulator or the gateware.
/// </summary>
internal sealed class PlainHost(ISpiBus spi)
{
    public const int Scratch = 0x7004;
    public const int Control = 0x7100;
    public const int Columns = 0x7102;
    public const int Status = 0x7104;
    public const int Fifo = 0x7108;

    public const int Blank = 1;
    public const int Overflow = 2;
    public const int Restart = 4;

    public const int Widest = 368;
    public const int FifoDepth = 16;
    public const int ReadFramingBytes = 4;

    /// <summary>The length of a record of the widest channel.</summary>
    public const int RecordBytes = 54;

    public static readonly byte[] Stopped = [0, 0xFF];
    public static readonly byte[] RunningAndEmpty = [1, 0xFE];
    public static readonly byte[] RecordWaiting = [3, 0xFC];

    public static byte[] ReadRequest(int address, int count) =>
        [0, (byte)(address >> 8), (byte)address, 0, .. new byte[count]];

    public static byte[] WriteRequest(int address, params byte[] data) =>
        [0, (byte)(0x80 + (address >> 8)), (byte)address, .. data];

    /// <summary>A row of the widest channel that differs for every seed.</summary>
    public static bool[] Row(int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, Widest).Select(_ => random.Next(2) == 1)];
    }

    public static byte[] Record(uint slot, bool[] flags, int statusBits = 0)
    {
        ushort[] flagWords = new ushort[(flags.Length + 15) / 16];
        for (int column = 0; column < flags.Length; column++)
            flagWords[column / 16] |= (ushort)((flags[column] ? 1 : 0) << (column % 16));

        ushort[] words = [(ushort)(0xA500 | statusBits), (ushort)slot, (ushort)(slot >> 16), .. flagWords];
        ushort[] record = [.. words, Crc(words)];
        return [.. record.SelectMany(word => new[] { (byte)word, (byte)(word >> 8) })];
    }

    /// <summary>The record of a slot that held the row whose seed is the slot's number.</summary>
    public static byte[] RecordOf(int slot, int statusBits = 0) => Record((uint)slot, Row(slot), statusBits);

    public static ushort Crc(IEnumerable<ushort> words)
    {
        int remainder = 0xFFFF;
        foreach (ushort word in words)
        {
            for (int bit = 15; bit >= 0; bit--)
            {
                bool differs = (remainder >> 15) != ((word >> bit) & 1);
                remainder = ((remainder << 1) & 0xFFFF) ^ (differs ? 0x1021 : 0);
            }
        }

        return (ushort)remainder;
    }

    /// <summary>One transfer, of an even number of bytes.</summary>
    public byte[] Transfer(params byte[] bytes)
    {
        Assert.True(bytes.Length % 2 == 0, "ISpiBus moves whole words.");
        ushort[] send = MemoryMarshal.Cast<byte, ushort>(bytes).ToArray();
        ushort[] receive = new ushort[send.Length];
        spi.Transfer(send, receive);
        return MemoryMarshal.AsBytes(receive.AsSpan()).ToArray();
    }

    public byte[] Read(int address, int count = 2) => Transfer(ReadRequest(address, count))[ReadFramingBytes..];

    public byte[] ReadRecord() => Read(Fifo, RecordBytes);

    public void Write(int address, params byte[] data) => Transfer(WriteRequest(address, data));

    public void Start(int columns = Widest)
    {
        Write(Control, 0);
        Write(Columns, (byte)columns);
        Write(Columns + 1, (byte)(columns >> 8));
        Write(Control, 1);
    }
}
