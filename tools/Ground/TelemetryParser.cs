using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Ground;

/// <summary>Turns the bytes from a board into telemetry, and counts what was damaged or lost on the way.</summary>
public sealed class TelemetryParser
{
    // The longest Space Packet has 6 bytes of header and 65,536 of data.
    private const int MaxWords = 32_771;

    private readonly Counters _errors = new();
    private readonly Deframer _deframer;
    private readonly Action<Telemetry> _receive;
    private readonly SequenceTracker _sequences = new();
    private readonly ResetDetector _resets = new();

    public TelemetryParser(Action<Telemetry> receive)
    {
        _receive = receive;
        _deframer = new Deframer(MaxWords, new Crc16(), _errors);
    }

    /// <summary>Raised before the first packet that shows a reset is passed on.</summary>
    internal event Action<BoardReset>? BoardWasReset;

    /// <summary>Sees the words of each packet that passes its CRC, known or not.</summary>
    public Action<ReadOnlySpan<ushort>>? OnPacket { get; init; }

    public long Packets { get; private set; }

    /// <summary>Frames with a bad escape, length or CRC.</summary>
    public long Damaged => _errors.Read(Counter.FramingErrors) + _errors.Read(Counter.CrcErrors);

    /// <summary>Gaps in the sequence counts.</summary>
    public long Lost => _sequences.Lost;

    /// <summary>Packets that came twice, and were passed on once.</summary>
    public long Repeated { get; private set; }

    /// <summary>Sound packets of a kind or version that this release does not know.</summary>
    public long Unknown { get; private set; }

    public bool IsInsideFrame => _deframer.IsInsideFrame;

    public void Feed(byte[] chunk, int count)
    {
        int position = 0;
        while (position < count)
        {
            position = _deframer.Feed(chunk, position, count);
            if (_deframer.Words == 0)
                continue;

            ReadOnlySpan<ushort> packet = _deframer.Packet.AsSpan(0, _deframer.Words);
            Accept(packet);
            OnPacket?.Invoke(packet);
        }
    }

    private void Accept(ReadOnlySpan<ushort> packet)
    {
        Telemetry? telemetry = TelemetryDecoder.Decode(packet);
        CountOrder order = _sequences.OrderOf(packet);
        if (telemetry != null && _resets.Examine(telemetry, SequenceTracker.CountOf(packet), order) is BoardReset reset)
        {
            // What the board says from now on is new, even if it said the same before.
            _sequences.StartAgain();
            order = CountOrder.First;
            BoardWasReset?.Invoke(reset);
        }

        if (order == CountOrder.Repeated)
        {
            Repeated++;
            return;
        }

        _sequences.Note(packet, order);
        Packets++;
        if (telemetry != null)
            _receive(telemetry);
        else
            Unknown++;
    }
}
