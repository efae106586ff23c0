using OnboardDecoder.Firmware;

namespace OnboardDecoder.Ground;

/// <summary>Takes out the timestamp frames that gr-satellites puts before each packet in a KISS file.</summary>
internal sealed class TimestampFilter
{
    private byte[] _kept = [];
    private bool _isAtFrameStart;
    private bool _isInTimestamp;

    /// <summary>Returns the other bytes of a chunk, in a buffer that holds until the next call.</summary>
    public ArraySegment<byte> Apply(ReadOnlySpan<byte> chunk)
    {
        if (_kept.Length < chunk.Length)
            _kept = new byte[chunk.Length];

        int count = 0;
        foreach (byte value in chunk)
        {
            bool isFrameEnd = value == Packets.FrameEnd;
            _isInTimestamp = !isFrameEnd && (_isInTimestamp || (_isAtFrameStart && value == KissTimestamp.Command));
            _isAtFrameStart = isFrameEnd;
            if (!_isInTimestamp)
                _kept[count++] = value;
        }

        return new ArraySegment<byte>(_kept, 0, count);
    }
}
