using OnboardDecoder.Firmware;

namespace OnboardDecoder.Ground;

/// <summary>
/// Follows the sequence count of each kind of packet, to tell new packets from repeats, and to count gaps.
/// </summary>
internal sealed class SequenceTracker
{
    private const int IdentityWord = 0;
    private const int CountWord = 1;

    // A repeat is the rest of one transmit queue at most.
    private const int RememberedPackets = 256;
    private const int MostPacketsInAnAnswer = 16;

    // A count that falls has either wrapped or started again. To land among the first counts by wrapping, after a long
    // loss, would be a great coincidence.
    private const int FirstCounts = 64;
    private const int LongLoss = 256;
    private const int HalfOfAllCounts = Packets.CountMask / 2;

    private readonly Dictionary<int, int> _lastCounts = [];
    private readonly Dictionary<int, int> _firstCounts = [];
    private readonly Fingerprint[] _recent = new Fingerprint[RememberedPackets];
    private readonly List<(int Identity, int Count)> _recentGaps = [];
    private long _accepted;

    /// <summary>Packets that were skipped, and have not come since.</summary>
    public long Lost { get; private set; }

    public static int CountOf(ReadOnlySpan<ushort> packet) => packet[CountWord] & Packets.CountMask;

    public CountOrder OrderOf(ReadOnlySpan<ushort> packet)
    {
        Fingerprint fingerprint = FingerprintOf(packet);
        if (!_lastCounts.TryGetValue(fingerprint.Identity, out int last))
            return CountOrder.First;

        int skipped = CountsBetween(last, fingerprint.Count);
        if (skipped == 0)
            return CountOrder.Onward;
        if (_recent.Contains(fingerprint))
            return CountOrder.Repeated;
        if (_recentGaps.Contains((fingerprint.Identity, fingerprint.Count)))
            return CountOrder.Late;
        if (IsJustBeforeFirst(fingerprint, last))
            return CountOrder.BeforeFirst;

        bool hasFallen = fingerprint.Count <= last;
        int longestLoss = fingerprint.Count < FirstCounts ? LongLoss : HalfOfAllCounts;
        return hasFallen && skipped > longestLoss ? CountOrder.Behind : CountOrder.Onward;
    }

    /// <summary>Remembers a packet that is no repeat.</summary>
    /// <param name="order">What <see cref="OrderOf"/> says of it.</param>
    public void Note(ReadOnlySpan<ushort> packet, CountOrder order)
    {
        Fingerprint fingerprint = FingerprintOf(packet);
        _recent[_accepted % RememberedPackets] = fingerprint;
        _accepted++;
        switch (order)
        {
            case CountOrder.Onward:
                NoteGapBefore(fingerprint);
                _lastCounts[fingerprint.Identity] = fingerprint.Count;
                break;
            case CountOrder.First or CountOrder.Behind:
                _firstCounts[fingerprint.Identity] = fingerprint.Count;
                _lastCounts[fingerprint.Identity] = fingerprint.Count;
                break;
            case CountOrder.Late:
                _recentGaps.Remove((fingerprint.Identity, fingerprint.Count));
                Lost--;
                break;
        }
    }

    /// <summary>Forgets all packets, for a board that counts from 0 again. What was lost stays lost.</summary>
    public void StartAgain()
    {
        _lastCounts.Clear();
        _firstCounts.Clear();
        _recentGaps.Clear();
        Array.Clear(_recent);
    }

    private static Fingerprint FingerprintOf(ReadOnlySpan<ushort> packet) =>
        new(packet[IdentityWord], CountOf(packet), Crc: packet[^1]);

    private static int CountsBetween(int earlier, int later) => (later - earlier - 1) & Packets.CountMask;

    private bool IsJustBeforeFirst(Fingerprint packet, int last) =>
        CountsBetween(packet.Count, _firstCounts[packet.Identity]) < MostPacketsInAnAnswer
        && CountsBetween(packet.Count, last) < MostPacketsInAnAnswer;

    private void NoteGapBefore(Fingerprint packet)
    {
        int skipped = CountsBetween(_lastCounts[packet.Identity], packet.Count);
        Lost += skipped;
        for (int back = Math.Min(skipped, RememberedPackets); back > 0; back--)
            _recentGaps.Add((packet.Identity, (packet.Count - back) & Packets.CountMask));
        if (_recentGaps.Count > RememberedPackets)
            _recentGaps.RemoveRange(0, _recentGaps.Count - RememberedPackets);
    }

    /// <summary>Enough of a packet to know it when it comes again.</summary>
    private readonly record struct Fingerprint(int Identity, int Count, int Crc);
}
