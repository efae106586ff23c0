using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>Collects one slot's frames, with what is known of each, into Frames packets.</summary>
internal sealed class FrameBatch(int channel, PacketQueue queue, Counters counters)
{
    private const int FramesPerPacket = 16;
    private const int HertzPerSecondPerDriftUnit = 10;

    // The body opens with the slot's counter, in two words.
    private const int FirstRecord = Packets.Body + 2;
    private const int Full = FirstRecord + FramesPerPacket * Packets.FrameRecordWords;

    private readonly ushort[] _packet = new ushort[Full + Packets.CrcWords];
    private int _end = FirstRecord;

    internal void Begin(int slot) => Packets.WriteInt(_packet, Packets.Body, slot);

    /// <summary>
    /// Adds a frame from real air, with its drift in Hz/s. Its rate takes the place of the count of clean fragments.
    /// </summary>
    internal void AddTrack(
        int sequence,
        int age,
        int offset,
        int fragments,
        DataRate rate,
        int confidencePercent,
        int drift
    )
    {
        // A drift is never above zero, so taking off half a unit rounds it to the nearest.
        int driftUnits = (drift - HertzPerSecondPerDriftUnit / 2) / HertzPerSecondPerDriftUnit;
        int track = (confidencePercent << 8) | (driftUnits & 0xFF);
        Add(sequence, FrameFlags.HasTrack, age, offset, fragments, (int)rate, track);
    }

    /// <summary>Adds a frame that began <paramref name="age"/> slots before the one being worked on.</summary>
    internal void Add(int sequence, int flags, int age, int offset, int fragments, int clean, int track = 0)
    {
        ushort[] packet = _packet;
        int end = _end;
        packet[end] = (ushort)(sequence << Packets.BitsBelowSequence | flags);
        packet[end + 1] = (ushort)age;
        packet[end + 2] = (ushort)offset;
        packet[end + 3] = (ushort)(fragments << 8 | clean);
        packet[end + 4] = (ushort)track;
        _end = end + Packets.FrameRecordWords;
        if (_end == Full)
            Flush();
    }

    internal void Flush()
    {
        int frames = (_end - FirstRecord) / Packets.FrameRecordWords;
        if (frames == 0)
            return;
        counters.Add(Counter.Detections, frames);
        queue.Send(Apid.Frames, channel, _packet, _end, frames);
        _end = FirstRecord;
    }
}
