using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>Where each telecommand keeps its arguments, as indices of its packet's words.</summary>
internal static class CommandBodies
{
    /// <summary>The argument of a command that has only one.</summary>
    internal const int OnlyArgument = Packets.Body;

    internal const int BenchmarkSlots = Packets.Body;
    internal const int BenchmarkFramesPerTenSlots = Packets.Body + 1;

    internal const int InjectedStatus = Packets.Body;
    internal const int InjectedSlotHigh = Packets.Body + 1;
    internal const int InjectedSlotLow = Packets.Body + 2;
    internal const int InjectedFlags = Packets.Body + 3;

    // InjectChannelSlot has InjectSlot's body, and then a word with the channel.
    internal const int ChannelWords = 1;

    internal const int KnownChannel = Packets.Body;
    internal const int KnownSlot = Packets.Body + 1;
    internal const int KnownSequence = Packets.Body + 3;
    internal const int KnownOffset = Packets.Body + 4;
    internal const int KnownFragments = Packets.Body + 5;

    internal const int TuneHertz = Packets.Body;
    internal const int TuneGain = Packets.Body + 2;

    /// <summary>In place of a length: there is no such command.</summary>
    internal const int UnknownCommand = -1;

    /// <summary>The index after an injected slot's flags.</summary>
    internal static int InjectedEnd(DecoderSettings settings) => InjectedFlags + SlotRecord.FlagWords(settings.Columns);

    /// <summary>The words that a command's body must have, or <see cref="UnknownCommand"/>.</summary>
    internal static int Words(Opcode opcode, DecoderSettings settings) =>
        opcode switch
        {
            Opcode.Ping or Opcode.ReadCounters or Opcode.ResetCounters or Opcode.ReadSettings => 0,
            Opcode.SelectSource or Opcode.TestSpi or Opcode.SetEffort or Opcode.Resend or Opcode.SetRecording => 1,
            Opcode.Reboot => 0,
            Opcode.ReadRegisters or Opcode.SetSleep => 1,
            Opcode.Tune => TuneGain + 1 - Packets.Body,
            Opcode.Benchmark => BenchmarkFramesPerTenSlots + 1 - Packets.Body,
            Opcode.KnownFrame => KnownFragments + 1 - Packets.Body,
            Opcode.Configure => DecoderSettings.Words,
            Opcode.InjectSlot => InjectedEnd(settings) - Packets.Body,
            Opcode.InjectChannelSlot => InjectedEnd(settings) + ChannelWords - Packets.Body,
            _ => UnknownCommand,
        };
}
