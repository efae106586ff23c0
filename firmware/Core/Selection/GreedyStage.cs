using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// Algorithm 1's choice: every candidate is a frame. Each goes out as one word, its sequence above its lane.
/// </summary>
internal sealed class GreedyStage(int channel, MemoryPlan plan, PacketQueue queue, Counters counters) : CandidateStage
{
    // The body opens with the slot's counter in two words, and then the fragments and the grids in one.
    private const int Shape = Packets.Body + 2;
    private const int FirstRecord = Packets.Body + 3;

    private readonly ushort[] _packet = new ushort[FirstRecord + plan.DetectionsPerSlot + Packets.CrcWords];
    private readonly byte[] _laneIndex = Lanes.NewIndexTable();
    private readonly int _limit = FirstRecord + plan.DetectionsPerSlot;
    private int _shape;
    private int _slot;
    private int _end;
    private int _overLimit;

    internal override void Configure(DecoderSettings settings) => _shape = settings.Fragments << 8 | settings.Grids;

    internal override ushort[]? Begin(int slot, ushort[]? record)
    {
        _slot = slot;
        _end = FirstRecord;
        return record;
    }

    internal override void Take(int sequence, ulong lanes)
    {
        do
        {
            int end = _end;
            if (end == _limit)
            {
                _overLimit += Lanes.Count(lanes);
                return;
            }

            ulong others = lanes & (lanes - 1);
            int lane = _laneIndex[(int)((lanes ^ others) % Lanes.IndexModulus)];
            _packet[end] = (ushort)(sequence << Packets.BitsBelowSequence | lane);
            _end = end + 1;
            lanes = others;
        } while (lanes != 0);
    }

    internal override void End()
    {
        int found = _end - FirstRecord;
        if (found == 0)
            return;
        counters.Add(Counter.Detections, found);
        if (_overLimit != 0)
        {
            CountOverload(counters, _overLimit);
            _overLimit = 0;
        }

        ushort[] packet = _packet;
        Packets.WriteInt(packet, Packets.Body, _slot);
        packet[Shape] = (ushort)_shape;
        queue.Send(Apid.Matches, channel, packet, _end, found);
    }
}
