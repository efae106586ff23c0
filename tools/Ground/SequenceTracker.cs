using OnboardDecoder.Firmware;

namespace OnboardDecoder.Ground;

/// <summary>
/// Follows the sequence count of each kind of packet, to tell new packets from repeats, and to count gaps.
/// </summary>
internal sealed class SequenceTracker
{
    // A repeat is the rest of one transmit queue at most. A count further back is a board that has restarted.
    private const int RememberedPackets = 256;

    private readonly Dictionary<int, int> _lastCounts = [];
    private readonly Dictionary<int, int> _firstCounts = [];
    private readonly Fingerprint[] _recent = new Fingerprint[RememberedPackets];
    private readonly List<(int Identity, int Count)> _recentGaps = [];
    private long _accepted;

    /// <summary>Packets that were skipped, and have not come since.</summary>
    public long Lost { get; private set; }

    /// <summary>Notes a packet, and returns false if it has been seen.</summary>
    public bool IsNew(ReadOnlySpan<ushort> packet)
    {
        var fingerprint = new Fingerprint(Identity: packet[0], Count: packet[1] & Packets.CountMask, Crc: packet[^1]);
        int skipped = CountsSkippedBefore(fingerprint);
        if (skipped != 0 && _recent.Contains(fingerprint))
            return false;

        _recent[_accepted % RememberedPackets] = fingerprint;
        _accepted++;
        if (!_lastCounts.ContainsKey(fingerprint.Identity))
            _firstCounts[fingerprint.Identity] = fingerprint.Count;
        else if (IsJustBeforeFirst(fingerprint, skipped))
            return true;

        if (skipped != 0 && _recentGaps.Remove((fingerprint.Identity, fingerprint.Count)))
        {
            // It was sent again, after packets that had followed it.
            Lost--;
            return true;
        }

        // A board counts from 0 when it restarts, which is no loss on the link.
        if (fingerprint.Count != 0)
            NoteGap(fingerprint, skipped);
        _lastCounts[fingerprint.Identity] = fingerprint.Count;
        return true;
    }

    /// <summary>Each kind of packet has a sequence count of its own, which wraps.</summary>
    private int CountsSkippedBefore(Fingerprint packet)
    {
        if (!_lastCounts.TryGetValue(packet.Identity, out int last))
            return 0;
        return (packet.Count - last - 1) & Packets.CountMask;
    }

    /// <summary>
    /// No gap shows the loss of the very first packet of a kind. If it is sent again, it seems to go back.
    /// </summary>
    private bool IsJustBeforeFirst(Fingerprint packet, int skipped)
    {
        const int MostPacketsInAnAnswer = 16;
        bool isJustBehind = skipped >= Packets.CountMask - MostPacketsInAnAnswer;
        return isJustBehind && ((packet.Count + 1) & Packets.CountMask) == _firstCounts[packet.Identity];
    }

    private void NoteGap(Fingerprint after, int skipped)
    {
        Lost += skipped;
        for (int back = Math.Min(skipped, RememberedPackets); back > 0; back--)
            _recentGaps.Add((after.Identity, (after.Count - back) & Packets.CountMask));
        if (_recentGaps.Count > RememberedPackets)
            _recentGaps.RemoveRange(0, _recentGaps.Count - RememberedPackets);
    }

    /// <summary>Enough of a packet to know it when it comes again.</summary>
    private readonly record struct Fingerprint(int Identity, int Count, int Crc);
}
