using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// Checks telecommands and carries them out, one at a time. Each gets one reply, when it is done or refused.
/// </summary>
internal sealed class CommandHandler(
    CommandReceiver receiver,
    DecoderBank bank,
    SelfBenchmark benchmark,
    Housekeeper housekeeper,
    Chores chores,
    Sleeper sleeper,
    SettingsReporter settingsReporter,
    AnswerMemory lastAnswer,
    PacketQueue queue,
    Counters counters,
    BoardPorts board
)
{
    private const int MaxSpiRounds = 64;
    private const int RegistersInReply = 8;
    private const int HighestRegister = 0x7FFF;
    private const int SignBitOfWord = 0x8000;

    // A reply holds the command's sequence count, a status, and four values of two words each.
    private const int ReplyCount = Packets.Body;
    private const int ReplyStatusWord = Packets.Body + 1;
    private const int FirstValue = Packets.Body + 2;
    private const int ValueWords = 8;
    private const int ReplyEnd = FirstValue + ValueWords;

    /// <summary>The command that takes more than one step and is under way, if any.</summary>
    internal Opcode Pending;

    private readonly ushort[] _reply = new ushort[ReplyEnd + Packets.CrcWords];
    private readonly DecoderSettings _proposed = new();

    // Where the present command's answer begins in the queue, and the packets that had been sent before it.
    private int _answerStart;
    private int _packetsBefore;

    /// <summary>Reads from the link and acts on a command if one is complete. Says whether there were bytes.</summary>
    internal bool Serve()
    {
        if (Pending != Opcode.None || !receiver.Receive())
            return false;

        sleeper.HasHeardHost = true;
        if (receiver.Deframer.Words != 0)
            Answer(receiver.Deframer.Packet, receiver.Deframer.Words - Packets.Body - Packets.CrcWords);
        return true;
    }

    /// <summary>
    /// Ends the pending command if its work is done. The step has taken <paramref name="microseconds"/> so far.
    /// </summary>
    internal void Continue(bool workedOnSlot, int microseconds)
    {
        Opcode opcode = Pending;
        if (opcode == Opcode.Configure && !bank.Table.IsReady)
            return;
        if (opcode == Opcode.Resend && !lastAnswer.TryRepeat())
            return;

        _answerStart = queue.Length;
        if (opcode == Opcode.InjectSlot || opcode == Opcode.InjectChannelSlot)
        {
            if (bank.HasInjectedSlot)
                return;

            // A slot is decoded only when the queue is empty, so all that is there now belongs to its answer.
            _answerStart = 0;
            SetValue(0, microseconds);
            SetValue(1, (DetectionPacketsSent() - _packetsBefore) & Packets.CountMask);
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

    private void Answer(ushort[] packet, int bodyWords)
    {
        if ((packet[Packets.Identity] & Packets.CommandBit) == 0)
        {
            // Answering telemetry would never end on a looped-back line.
            counters.Add(Counter.CommandsRejected, 1);
            return;
        }

        _reply[ReplyCount] = (ushort)(packet[Packets.SequenceCount] & Packets.CountMask);
        Array.Clear(_reply, FirstValue, ValueWords);
        _answerStart = queue.Length;
        Opcode opcode = OpcodeOf(packet);
        int wantedWords = CommandBodies.Words(opcode, bank.Settings);
        if (wantedWords == CommandBodies.UnknownCommand)
        {
            Reply(opcode, ReplyStatus.Unknown);
        }
        else if (bodyWords != wantedWords)
        {
            Reply(opcode, ReplyStatus.BadLength);
        }
        else
        {
            ReplyStatus status = Execute(opcode, packet);
            if (Pending == Opcode.None)
                Reply(opcode, status);
            if (opcode == Opcode.Reboot && status == ReplyStatus.Done)
                Reboot();
        }
    }

    /// <summary>The opcode, or none if the command is for another APID or in another version of the format.</summary>
    private static Opcode OpcodeOf(ushort[] packet)
    {
        int versionAndOpcode = packet[Packets.Subject];
        if (packet[Packets.Identity] != Packets.CommandIdentity || versionAndOpcode >> 8 != Packets.Version)
            return Opcode.None;
        return (Opcode)(versionAndOpcode & 0xFF);
    }

    private ReplyStatus Execute(Opcode opcode, ushort[] packet) =>
        opcode switch
        {
            Opcode.Ping => Ping(),
            Opcode.Configure => Configure(packet),
            Opcode.SelectSource => SelectSource(packet[CommandBodies.OnlyArgument]),
            Opcode.ReadCounters => SendCounters(),
            Opcode.ResetCounters => ResetCounters(),
            Opcode.TestSpi => TestSpi(packet[CommandBodies.OnlyArgument]),
            Opcode.Benchmark => StartBenchmark(packet),
            Opcode.InjectSlot => InjectSlot(opcode, channel: 0, packet),
            Opcode.InjectChannelSlot => InjectSlot(opcode, packet[CommandBodies.InjectedEnd(bank.Settings)], packet),
            Opcode.KnownFrame => AddKnownFrame(packet),
            Opcode.SetEffort => SetEffort(packet[CommandBodies.OnlyArgument]),
            Opcode.ReadSettings => SendSettings(),
            Opcode.Resend => Resend(packet[CommandBodies.OnlyArgument]),
            Opcode.SetRecording => SetRecording(packet[CommandBodies.OnlyArgument]),
            Opcode.Tune => Tune(packet),
            Opcode.ReadRegisters => ReadRegisters(packet[CommandBodies.OnlyArgument]),
            Opcode.Reboot => board.Power == null ? ReplyStatus.WrongState : ReplyStatus.Done,
            Opcode.SetSleep => SetSleep(packet[CommandBodies.OnlyArgument]),
            _ => ReplyStatus.Unknown,
        };

    private void Reboot()
    {
        queue.Drain(board);
        board.Power!.Reboot();
    }

    private ReplyStatus SetSleep(int slots)
    {
        ReplyStatus status = sleeper.Choose(slots);
        if (status == ReplyStatus.Done)
            settingsReporter.NoteChange();
        return status;
    }

    private ReplyStatus Ping()
    {
        SetValue(0, SlotLoop.FirmwareVersion);
        SetValue(1, board.Link.ReceiveBufferBytes);
        SetValue(2, bank.Channels.Length);
        SetValue(3, (int)bank.Source);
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
        settingsReporter.NoteChange();
        Pending = Opcode.Configure;
        return ReplyStatus.Done;
    }

    private ReplyStatus SelectSource(int source)
    {
        if (source > (int)FlagSource.Link)
            return ReplyStatus.OutOfRange;
        bank.Select((FlagSource)source);
        settingsReporter.NoteChange();
        return ReplyStatus.Done;
    }

    private ReplyStatus SendCounters()
    {
        housekeeper.MeasureHeap();
        housekeeper.Send();
        return ReplyStatus.Done;
    }

    private ReplyStatus ResetCounters()
    {
        int changes = counters.Read(Counter.ChangesSinceBoot);
        int radioState = counters.Read(Counter.RadioState);
        counters.Reset();
        housekeeper.ForgetTimes();

        // These three tell of the board's state, and so must outlast the reset.
        counters.Set(Counter.ChangesSinceBoot, changes);
        counters.Set(Counter.RadioState, radioState);
        bank.Pacer.Publish();
        return ReplyStatus.Done;
    }

    private ReplyStatus TestSpi(int rounds)
    {
        if (rounds < 1 || rounds > MaxSpiRounds)
            return ReplyStatus.OutOfRange;
        SetValue(0, bank.Concentrator.TestReadBack(rounds));
        return ReplyStatus.Done;
    }

    private ReplyStatus ReadRegisters(int first)
    {
        // Reading a channel's FIFO would take a slot away from its decoder.
        bool isFifo = first >= EnergyRegisters.FirstChannel && first % EnergyRegisters.ChannelStride != 0;
        if (first % RegistersInReply != 0 || first > HighestRegister || isFifo)
            return ReplyStatus.OutOfRange;

        for (int pair = 0; pair < RegistersInReply / 2; pair++)
            SetValue(pair, bank.Concentrator.PeekPair(first + 2 * pair));
        return ReplyStatus.Done;
    }

    private ReplyStatus Tune(ushort[] packet)
    {
        if (!chores.TryTune(Packets.ReadInt(packet, CommandBodies.TuneHertz), packet[CommandBodies.TuneGain]))
            return ReplyStatus.OutOfRange;
        settingsReporter.NoteChange();
        return ReplyStatus.Done;
    }

    private ReplyStatus StartBenchmark(ushort[] packet)
    {
        if (!benchmark.TryStart(packet[CommandBodies.BenchmarkSlots], packet[CommandBodies.BenchmarkFramesPerTenSlots]))
            return ReplyStatus.OutOfRange;
        Pending = Opcode.Benchmark;
        return ReplyStatus.Done;
    }

    private ReplyStatus InjectSlot(Opcode opcode, int channel, ushort[] packet)
    {
        if (bank.Source != FlagSource.Link)
            return ReplyStatus.WrongState;
        if (packet[CommandBodies.InjectedStatus] > SlotRecord.StatusBits || channel >= bank.Channels.Length)
            return ReplyStatus.OutOfRange;
        bank.Inject(channel, packet);
        _packetsBefore = DetectionPacketsSent();
        Pending = opcode;
        return ReplyStatus.Done;
    }

    /// <summary>A dropped packet has a number too, but the host must not wait for it.</summary>
    private int DetectionPacketsSent() => queue.DetectionPackets - counters.Read(Counter.PacketsDropped);

    /// <summary>
    /// Commands are carried out in order, so one that was not the last never arrived, if the host waited for it.
    /// </summary>
    private ReplyStatus Resend(int commandCount)
    {
        if (!lastAnswer.IsPlanned)
            return ReplyStatus.NoMemory;
        if (!lastAnswer.IsOf(commandCount))
            return ReplyStatus.WrongState;
        Pending = Opcode.Resend;
        return ReplyStatus.Done;
    }

    private ReplyStatus SetRecording(int isOn)
    {
        if (isOn > 1)
            return ReplyStatus.OutOfRange;
        bank.SetRecording(isOn == 1);
        settingsReporter.NoteChange();
        return ReplyStatus.Done;
    }

    private ReplyStatus AddKnownFrame(ushort[] packet)
    {
        int channel = packet[CommandBodies.KnownChannel];
        if (channel >= bank.Active)
            return ReplyStatus.OutOfRange;

        int slot = Packets.ReadInt(packet, CommandBodies.KnownSlot);
        int sequence = packet[CommandBodies.KnownSequence];
        int offset = Signed(packet[CommandBodies.KnownOffset]);
        int fragments = packet[CommandBodies.KnownFragments];
        return bank.Channels[channel].AddKnown(slot, sequence, offset, fragments);
    }

    private ReplyStatus SetEffort(int effort)
    {
        if (effort > Effort.Full && effort != Effort.Automatic)
            return ReplyStatus.OutOfRange;
        bank.Pacer.Pin(effort);
        settingsReporter.NoteChange();
        return ReplyStatus.Done;
    }

    private ReplyStatus SendSettings()
    {
        settingsReporter.Send();
        return ReplyStatus.Done;
    }

    /// <summary>
    /// Reads a word as two's complement. A cast would not do, because nanoCLR keeps its operand unsigned.
    /// </summary>
    private static int Signed(int word) => (word ^ SignBitOfWord) - SignBitOfWord;

    private void SetValue(int index, int value) => Packets.WriteInt(_reply, FirstValue + 2 * index, value);

    private void Reply(Opcode opcode, ReplyStatus status)
    {
        counters.Add(status == ReplyStatus.Done ? Counter.CommandsAccepted : Counter.CommandsRejected, 1);
        _reply[ReplyStatusWord] = (ushort)status;
        queue.Send(Apid.Reply, (int)opcode, _reply, ReplyEnd, detections: 0);
        if (opcode != Opcode.Resend)
            lastAnswer.Remember(_reply[ReplyCount], _answerStart);
    }
}
