using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>Checks telecommands and carries them out, one at a time. Each gets one reply, when it is done or refused.</summary>
internal sealed class CommandHandler(
    CommandReceiver receiver,
    DecoderBank bank,
    SelfBenchmark benchmark,
    Housekeeper housekeeper,
    PacketQueue queue,
    Counters counters,
    int receiveBufferBytes
)
{
    private const int MaxSpiRounds = 64;
    private const int FirstValue = Packets.Body + 2;
    private const int ValueWords = 8;

    /// <summary>The command that takes more than one step and is under way, if any.</summary>
    internal Opcode Pending;

    private readonly ushort[] _reply = new ushort[FirstValue + ValueWords + 1];
    private readonly ushort[] _settingsPacket = new ushort[Packets.Body + DecoderSettings.Words + 2];
    private readonly DecoderSettings _proposed = new();

    /// <summary>Reads from the link and acts on a command if one is complete. Says whether there were bytes.</summary>
    internal bool Serve()
    {
        if (Pending != Opcode.None || !receiver.Receive())
            return false;
        int words = receiver.Deframer.Words;
        if (words == 0)
            return true;

        ushort[] packet = receiver.Deframer.Packet;
        bool isCommand = packet[0] == Packets.CommandIdentity && packet[Packets.Subject] >> 8 == Packets.Version;
        if (!isCommand && (packet[0] & Packets.CommandBit) == 0)
        {
            // Answering telemetry would never end on a looped-back line.
            counters.Add(Counter.CommandsRejected, 1);
            return true;
        }

        Opcode opcode = isCommand ? (Opcode)(packet[Packets.Subject] & 0xFF) : Opcode.None;
        _reply[Packets.Body] = (ushort)(packet[1] & Packets.CountMask);
        Array.Clear(_reply, FirstValue, ValueWords);
        int length = BodyWords(opcode);
        ReplyStatus status =
            length < 0 ? ReplyStatus.Unknown
            : length != words - Packets.Body - 1 ? ReplyStatus.BadLength
            : Execute(opcode, packet);
        if (Pending == Opcode.None)
            Reply(opcode, status);
        return true;
    }

    /// <summary>Ends the pending command if its work is done. The step has taken <paramref name="microseconds"/> so far.</summary>
    internal void Continue(bool workedOnSlot, int microseconds)
    {
        Opcode opcode = Pending;
        if (opcode == Opcode.Configure && !bank.Table.IsReady)
            return;
        if (opcode == Opcode.InjectSlot)
        {
            if (bank.HasInjectedSlot)
                return;
            SetValue(0, microseconds);
        }
        else if (opcode == Opcode.Benchmark)
        {
            if (!workedOnSlot || !benchmark.Record(microseconds))
                return;
            SetValue(0, benchmark.MeanMicroseconds);
            SetValue(1, benchmark.WorstMicroseconds);
            SetValue(2, benchmark.Detections);
            SetValue(3, benchmark.BusyPerMille);
        }

        Pending = Opcode.None;
        Reply(opcode, ReplyStatus.Done);
    }

    /// <summary>The length that a command's body must have, or -1 for an unknown command.</summary>
    private int BodyWords(Opcode opcode) =>
        opcode switch
        {
            Opcode.Ping or Opcode.ReadCounters or Opcode.ResetCounters or Opcode.ReadSettings => 0,
            Opcode.SelectSource or Opcode.TestSpi or Opcode.SetEffort => 1,
            Opcode.Benchmark => 2,
            Opcode.KnownFrame => 6,
            Opcode.Configure => DecoderSettings.Words,
            Opcode.InjectSlot => 3 + SlotRecord.FlagWords(bank.Settings.Columns),
            _ => -1,
        };

    private ReplyStatus Execute(Opcode opcode, ushort[] packet)
    {
        int argument = packet[Packets.Body];
        switch (opcode)
        {
            case Opcode.Ping:
                SetValue(0, SlotLoop.FirmwareVersion);
                SetValue(1, receiveBufferBytes);
                SetValue(2, bank.Channels.Length);
                SetValue(3, (int)bank.Source);
                break;
            case Opcode.Configure:
                return Configure(packet);
            case Opcode.SelectSource:
                if (argument > (int)FlagSource.Link)
                    return ReplyStatus.OutOfRange;
                bank.Select((FlagSource)argument);
                break;
            case Opcode.ReadCounters:
                housekeeper.Send();
                break;
            case Opcode.ResetCounters:
                counters.Reset();
                housekeeper.ForgetTimes();
                bank.Pacer.Publish();
                break;
            case Opcode.SetEffort:
                if (argument > Effort.Full && argument != Effort.Automatic)
                    return ReplyStatus.OutOfRange;
                bank.Pacer.Pin(argument);
                break;
            case Opcode.ReadSettings:
                SendSettings();
                break;
            case Opcode.TestSpi:
                if (argument < 1 || argument > MaxSpiRounds)
                    return ReplyStatus.OutOfRange;
                SetValue(0, bank.TestSpi(argument));
                break;
            case Opcode.Benchmark:
                if (!benchmark.TryStart(argument, packet[Packets.Body + 1]))
                    return ReplyStatus.OutOfRange;
                Pending = opcode;
                break;
            case Opcode.KnownFrame:
                return argument >= bank.Active
                    ? ReplyStatus.OutOfRange
                    : bank.Channels[argument]
                        .AddKnown(
                            Packets.ReadInt(packet, Packets.Body + 1),
                            packet[Packets.Body + 3],
                            (packet[Packets.Body + 4] ^ 0x8000) - 0x8000,
                            packet[Packets.Body + 5]
                        );
            default:
                if (bank.Source != FlagSource.Link)
                    return ReplyStatus.WrongState;
                if (argument > (SlotRecord.Blank | SlotRecord.Overflow | SlotRecord.Restart))
                    return ReplyStatus.OutOfRange;
                bank.Inject(packet);
                Pending = opcode;
                break;
        }

        return ReplyStatus.Done;
    }

    private ReplyStatus Configure(ushort[] packet)
    {
        if (!_proposed.Read(packet, Packets.Body) || !_proposed.IsValid())
            return ReplyStatus.OutOfRange;
        if (!bank.Plan.Holds(_proposed))
            return ReplyStatus.NoMemory;
        bank.Settings.Read(packet, Packets.Body);
        bank.Reconfigure();
        Pending = Opcode.Configure;
        return ReplyStatus.Done;
    }

    private void SendSettings()
    {
        const int PinnedEffort = Packets.Body + DecoderSettings.Words;
        bank.Settings.Write(_settingsPacket, Packets.Body);
        _settingsPacket[PinnedEffort] = (ushort)bank.Pacer.Pinned;
        queue.Send(Apid.Settings, 0, _settingsPacket, PinnedEffort + 1, 0);
    }

    private void SetValue(int index, int value) => Packets.WriteInt(_reply, FirstValue + 2 * index, value);

    private void Reply(Opcode opcode, ReplyStatus status)
    {
        counters.Add(status == ReplyStatus.Done ? Counter.CommandsAccepted : Counter.CommandsRejected, 1);
        _reply[Packets.Body + 1] = (ushort)status;
        queue.Send(Apid.Reply, (int)opcode, _reply, FirstValue + ValueWords, 0);
    }
}
