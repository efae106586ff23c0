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
        ushort[] packet = _packet;
        while (position < end)
        {
            if ((_bytes & 1) == 0 && !_escaped && (position = TakePlainWords(chunk, position, end)) == end)
                break;
            int value = chunk[position++];
            if (value == Packets.FrameEnd)
            {
                EndFrame();
                if (Words != 0)
                    break;
                continue;
            }

            if (_escaped)
            {
                _escaped = false;
                _damaged |= value != Packets.EscapedFrameEnd && value != Packets.EscapedEscape;
                value = value == Packets.EscapedFrameEnd ? Packets.FrameEnd : Packets.Escape;
            }
            else if (value == Packets.Escape)
            {
                _escaped = true;
                continue;
            }

            int bytes = _bytes;
            int word = bytes >> 1;
            if (word >= maxWords)
            {
                _damaged = true;
                continue;
            }

            if (bytes == BeforeKissCommand)
                _damaged |= value != 0;
            else
                packet[word] = (ushort)(packet[word] << 8 | value);
            _bytes = bytes + 1;
        }

        return position;
    }

    /// <summary>The common case, a word at a time: neither byte is special, and there is room.</summary>
    private int TakePlainWords(byte[] chunk, int position, int end)
    {
        ushort[] packet = _packet;
        int word = _bytes >> 1;
        for (end--; position < end && word < packet.Length; position += 2)
        {
            int high = chunk[position],
                low = chunk[position + 1];
            if (high == Packets.FrameEnd || high == Packets.Escape || low == Packets.FrameEnd || low == Packets.Escape)
                break;
            packet[word++] = (ushort)(high << 8 | low);
        }

        _bytes = word << 1;
        return position;
    }

    private void EndFrame()
    {
        if (!IsInsideFrame)
            return;
        int words = _bytes >> 1;
        if (_damaged || _escaped || (_bytes & 1) != 0 || words <= Packets.Body || _packet[2] != _bytes - 7)
            counters.Add(Counter.FramingErrors, 1);
        else if (crc.Compute(_packet, 0, words) != 0)
            counters.Add(Counter.CrcErrors, 1);
        else
            Words = words;
        _bytes = BeforeKissCommand;
        _escaped = false;
        _damaged = false;
    }
}
