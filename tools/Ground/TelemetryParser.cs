using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Ground;

/// <summary>Turns the bytes from a board into telemetry, and counts what was damaged or lost on the way.</summary>
public sealed class TelemetryParser
{
    private const int MaxWords = 32_771;

    // A repeat is the rest of one transmit queue at most. A count further back is a board that has restarted.
    private const int RememberedPackets = 256;

    private readonly Counters _errors = new();
    private readonly Deframer _deframer;
    private readonly Action<Telemetry> _receive;
    private readonly Dictionary<int, int> _lastCounts = [];
    private readonly (int Identity, int Count, int Crc)[] _recent = new (int, int, int)[RememberedPackets];

    public TelemetryParser(Action<Telemetry> receive)
    {
        _receive = receive;
        _deframer = new Deframer(MaxWords, new Crc16(), _errors);
    }

    /// <summary>Sees the words of each packet that passes its CRC, known or not.</summary>
    public Action<ReadOnlySpan<ushort>>? OnPacket { get; init; }

    public long Packets { get; private set; }

    /// <summary>Frames with a bad escape, length or CRC.</summary>
    public long Damaged => _errors.Read(Counter.FramingErrors) + _errors.Read(Counter.CrcErrors);

    /// <summary>Gaps in the sequence counts.</summary>
    public long Lost { get; private set; }

    /// <summary>Packets that came twice, and were passed on once.</summary>
    public long Repeated { get; private set; }

    /// <summary>Sound packets of a kind or version that this release does not know.</summary>
    public long Unknown { get; private set; }

    public bool IsInsideFrame => _deframer.IsInsideFrame;

    public void Feed(byte[] chunk, int count)
    {
        for (int position = 0; position < count; )
        {
            position = _deframer.Feed(chunk, position, count);
            if (_deframer.Words != 0)
            {
                Accept(_deframer.Packet.AsSpan(0, _deframer.Words));
                OnPacket?.Invoke(_deframer.Packet.AsSpan(0, _deframer.Words));
            }
        }
    }

    private void Accept(ReadOnlySpan<ushort> packet)
    {
        int count = packet[1] & Firmware.Packets.CountMask;
        (int, int, int) fingerprint = (packet[0], count, packet[^1]);
        int skipped = _lastCounts.TryGetValue(packet[0], out int last)
            ? (count - last - 1) & Firmware.Packets.CountMask
            : 0;
        if (skipped != 0 && _recent.Contains(fingerprint))
        {
            Repeated++;
            return;
        }

        if (count != 0)
            Lost += skipped;
        _lastCounts[packet[0]] = count;
        _recent[Packets++ % RememberedPackets] = fingerprint;
        if (TelemetryDecoder.Decode(packet) is Telemetry telemetry)
            _receive(telemetry);
        else
            Unknown++;
    }
}
