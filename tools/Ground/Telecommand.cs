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

    /// <summary>Names a frame whose header the gateway decoded, so that the board does not report it.</summary>
    public static Telecommand Known(Frame frame) =>
        new(
            Opcode.KnownFrame,
            [
                (ushort)frame.Channel,
                .. WordPair.Split((uint)frame.Slot),
                (ushort)frame.Sequence,
                (ushort)frame.Offset,
                (ushort)frame.Fragments,
            ]
        );

    /// <summary>Asks for the answer to the command with this sequence count, if that was the board's last.</summary>
    public static Telecommand Resend(int count) => new(Opcode.Resend, (ushort)count);

    public static Telecommand SetRecording(bool isOn) => new(Opcode.SetRecording, (ushort)(isOn ? 1 : 0));

    /// <summary>Lets the board sleep for up to so many slots at a time or, with 0, never.</summary>
    public static Telecommand SetSleep(int slots) => new(Opcode.SetSleep, (ushort)slots);

    public static Telecommand Tune(Tuning tuning) =>
        new(Opcode.Tune, [.. WordPair.Split((uint)tuning.Hertz), (ushort)tuning.GainDecibels]);

    /// <summary>
    /// The same as <see cref="Inject"/> for any channel. Channel 0 uses the command that every firmware knows.
    /// </summary>
    public static Telecommand InjectInto(int channel, uint slot, ReadOnlySpan<ushort> row, bool blank)
    {
        Telecommand command = Inject(slot, row, blank);
        return channel == 0 ? command : new Telecommand(Opcode.InjectChannelSlot, [.. command.Body, (ushort)channel]);
    }

    /// <summary>Gives the board one slot's busy flags, in place of its concentrator's.</summary>
    public static Telecommand Inject(uint slot, ReadOnlySpan<ushort> row, bool blank = false)
    {
        ushort status = (ushort)(blank ? SlotRecord.Blank : 0);
        return new Telecommand(Opcode.InjectSlot, [status, .. WordPair.Split(slot), .. row]);
    }
}
