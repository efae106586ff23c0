using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Ground;

/// <summary>A command to the board, with its body in words.</summary>
public sealed record Telecommand(Opcode Opcode, params ushort[] Body)
{
    public static Telecommand Configure(DecoderSettings settings)
    {
        ushort[] body = new ushort[DecoderSettings.Words];
        settings.Write(body, 0);
        return new Telecommand(Opcode.Configure, body);
    }

    public static Telecommand Select(FlagSource source) => new(Opcode.SelectSource, (ushort)source);

    /// <summary>Pins real air's effort or, with null, leaves it to the firmware.</summary>
    public static Telecommand SetEffort(int? effort) => new(Opcode.SetEffort, (ushort)(effort ?? Effort.Automatic));

    public static Telecommand Known(Frame frame) =>
        new(
            Opcode.KnownFrame,
            (ushort)frame.Channel,
            (ushort)(frame.Slot >> 16),
            (ushort)frame.Slot,
            (ushort)frame.Sequence,
            (ushort)frame.Offset,
            (ushort)frame.Fragments
        );

    public static Telecommand Inject(uint slot, ReadOnlySpan<ushort> row, bool blank = false) =>
        new(Opcode.InjectSlot, [(ushort)(blank ? SlotRecord.Blank : 0), (ushort)(slot >> 16), (ushort)slot, .. row]);
}

/// <summary>Numbers telecommands and turns them into KISS frames.</summary>
public sealed class CommandEncoder
{
    private readonly Crc16 _crc = new();

    /// <summary>The sequence count that the next command gets, and that its reply will carry.</summary>
    public int NextCount { get; set; }

    public byte[] Encode(Telecommand command)
    {
        ushort[] packet = [.. new ushort[Packets.Body], .. command.Body, 0];
        byte[] frame = new byte[Packets.WorstFrameBytes(packet.Length - 1)];
        int length = PacketFramer.Frame(
            _crc,
            Packets.CommandIdentity,
            NextCount,
            (int)command.Opcode,
            packet,
            packet.Length - 1,
            frame,
            0
        );
        NextCount = (NextCount + 1) & Packets.CountMask;
        return frame[..length];
    }
}
