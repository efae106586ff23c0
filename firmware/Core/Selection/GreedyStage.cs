using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>Algorithm 1's choice: every candidate is a frame. Each goes out as one word, its sequence above its lane.</summary>
internal sealed class GreedyStage(int channel, MemoryPlan plan, PacketQueue queue, Counters counters) : CandidateStage
{
    private const int FirstRecord = Packets.Body + 3;

    private readonly ushort[] _packet = new ushort[FirstRecord + plan.DetectionsPerSlot + 1];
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

            _end = end + 1;
            _packet[end] = (ushort)(
                sequence << 6 | _laneIndex[(int)((lanes ^ (lanes &= lanes - 1)) % Lanes.IndexModulus)]
            );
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
        packet[Packets.Body + 2] = (ushort)_shape;
        queue.Send(Apid.Matches, channel, packet, _end, found);
    }
}
