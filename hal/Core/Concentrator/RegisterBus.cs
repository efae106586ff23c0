namespace OnboardDecoder.Hal;

/// <summary>Register access in the SX1302's SPI framing. Every transfer has an even number of bytes.</summary>
public sealed class RegisterBus(ISpiBus spi)
{
    // A word's low byte is the first on the wire. The bytes are the target, the address's high seven bits with the
    // write bit above them, and its low byte. Then comes the value to write, or a dummy byte and the values read.
    private const int AddressHighBits = 0x7F00;
    private const int WriteBit = 0x8000;
    private const int ValuesRead = 2;

    private readonly ushort[] _readSend = new ushort[3];
    private readonly ushort[] _readReceive = new ushort[3];
    private readonly ushort[] _writeSend = new ushort[2];
    private readonly ushort[] _writeReceive = new ushort[2];

    /// <summary>
    /// Puts the framing of a read at the start of <paramref name="send"/>: target 0, the address, a dummy byte.
    /// </summary>
    public static void FrameRead(ushort[] send, int address)
    {
        send[0] = (ushort)(address & AddressHighBits);
        send[1] = (byte)address;
    }

    /// <summary>Reads a register into the low byte and the next one into the high byte.</summary>
    public int ReadPair(int address)
    {
        FrameRead(_readSend, address);
        spi.Transfer(_readSend, _readReceive);
        return _readReceive[ValuesRead];
    }

    /// <summary>Writes the low byte of <paramref name="value"/> to a register.</summary>
    public void Write(int address, int value)
    {
        _writeSend[0] = (ushort)((address & AddressHighBits) | WriteBit);
        _writeSend[1] = (ushort)((address & 0xFF) | (value << 8));
        spi.Transfer(_writeSend, _writeReceive);
    }
}
