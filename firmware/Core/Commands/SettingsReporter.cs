using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// Tells the host what the board is set to. Nothing that a telecommand sets is stored, so the changes since boot are
/// counted: when the host sees that count fall to zero, a reset has discarded them.
/// </summary>
internal sealed class SettingsReporter(
    DecoderBank bank,
    RadioDriver radio,
    Sleeper sleeper,
    PacketQueue queue,
    Counters counters
)
{
    // The packet holds the words of Configure, and then these.
    private const int PinnedEffort = Packets.Body + DecoderSettings.Words;
    private const int Source = PinnedEffort + 1;
    private const int IsRecording = Source + 1;
    private const int Changes = IsRecording + 1;
    private const int Hertz = Changes + 2;
    private const int Gain = Hertz + 2;
    private const int SleepSlots = Gain + 1;
    private const int FreeBytes = SleepSlots + 1;
    private const int NeededBytes = FreeBytes + 2;
    private const int End = NeededBytes + 2;

    private readonly ushort[] _packet = new ushort[End + Packets.CrcWords];

    /// <summary>Counts a change that a reset would discard.</summary>
    internal void NoteChange() => counters.Add(Counter.ChangesSinceBoot, 1);

    /// <summary>Has every packet from now on tell why the memory plan is smaller than the image's.</summary>
    internal void NoteShortfall(int freeBytes, int neededBytes)
    {
        Packets.WriteInt(_packet, FreeBytes, freeBytes);
        Packets.WriteInt(_packet, NeededBytes, neededBytes);
    }

    internal void Send()
    {
        bank.Settings.Write(_packet, Packets.Body);
        _packet[PinnedEffort] = (ushort)bank.Pacer.Pinned;
        _packet[Source] = (ushort)bank.Source;
        _packet[IsRecording] = (ushort)(bank.IsRecording ? 1 : 0);
        Packets.WriteInt(_packet, Changes, counters.Read(Counter.ChangesSinceBoot));
        Packets.WriteInt(_packet, Hertz, radio.Hertz);
        _packet[Gain] = (ushort)radio.GainDecibels;
        _packet[SleepSlots] = (ushort)sleeper.Slots;
        queue.Send(Apid.Settings, subject: 0, _packet, End, detections: 0);
    }
}
