using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// Finds checked packets in a KISS stream that arrives in chunks of any size. The board and the host both use it.
/// Whatever is not a whole packet is counted and skipped up to the next frame boundary.
/// </summary>
public sealed class Deframer(int maxWords, Crc16 crc, Counters counters)
{
    private const int BeforeKissCommand = -1;

    private readonly ushort[] _packet = new ushort[maxWords];
    private int _bytes = BeforeKissCommand;
    private bool _escaped;
    private bool _damaged;

    /// <summary>The packet just found.</summary>
    public ushort[] Packet => _packet;

    /// <summary>Its words, CRC included, or 0 if the last <see cref="Feed"/> found none.</summary>
    public int Words { get; private set; }

    /// <summary>Whether a frame has begun and not ended.</summary>
    public bool IsInsideFrame => _bytes != BeforeKissCommand || _damaged || _escaped;

    /// <summary>Reads until a packet is complete or the chunk ends, and returns the position reached.</summary>
    public int Feed(byte[] chunk, int position, int end)
    {
        Words = 0;
        while (position < end)
        {
            if ((_bytes & 1) == 0 && !_escaped)
            {
                position = TakePlainWords(chunk, position, end);
                if (position == end)
                    break;
            }

            int value = chunk[position];
            position++;
            if (value == Packets.FrameEnd)
            {
                EndFrame();
                if (Words != 0)
                    break;
            }
            else if (_escaped)
            {
                TakeEscaped(value);
            }
            else if (value == Packets.Escape)
            {
                _escaped = true;
            }
            else
            {
                TakeByte(value);
            }
        }

        return position;
    }

    /// <summary>
    /// The common case, a word at a time: neither byte is special, and there is room. It starts and ends between two
    /// words of the packet. TunedLoopTests holds it against feeding one byte at a time, which never offers a whole
    /// word.
    /// </summary>
    private int TakePlainWords(byte[] chunk, int position, int end)
    {
        ushort[] packet = _packet;
        int word = _bytes >> 1;
        int lastByte = end - 1;
        for (; position < lastByte && word < packet.Length; position += 2)
        {
            int high = chunk[position];
            int low = chunk[position + 1];
            if (high == Packets.FrameEnd || high == Packets.Escape || low == Packets.FrameEnd || low == Packets.Escape)
                break;
            packet[word] = (ushort)(high << 8 | low);
            word++;
        }

        _bytes = word << 1;
        return position;
    }

    private void TakeEscaped(int value)
    {
        _escaped = false;
        if (value == Packets.EscapedFrameEnd)
            TakeByte(Packets.FrameEnd);
        else if (value == Packets.EscapedEscape)
            TakeByte(Packets.Escape);
        else
            _damaged = true;
    }

    private void TakeByte(int value)
    {
        int bytes = _bytes;
        int word = bytes >> 1;
        if (word >= maxWords)
        {
            _damaged = true;
            return;
        }

        // A word's first byte moves up to its place when the second comes.
        if (bytes != BeforeKissCommand)
            _packet[word] = (ushort)(_packet[word] << 8 | value);
        else if (value != Packets.DataCommand)
            _damaged = true;
        _bytes = bytes + 1;
    }

    private void EndFrame()
    {
        if (!IsInsideFrame)
            return;

        int words = _bytes >> 1;
        if (_damaged || _escaped || !HasSoundLength(words))
            counters.Add(Counter.FramingErrors, 1);
        else if (crc.Compute(_packet, 0, words) != 0)
            counters.Add(Counter.CrcErrors, 1);
        else
            Words = words;

        _bytes = BeforeKissCommand;
        _escaped = false;
        _damaged = false;
    }

    /// <summary>Whether the frame is whole words, with room for a header and a CRC, and as long as it says.</summary>
    private bool HasSoundLength(int words) =>
        (_bytes & 1) == 0 && words > Packets.Body && _packet[Packets.Length] == _bytes - Packets.BytesLeftOutOfLength;
}
