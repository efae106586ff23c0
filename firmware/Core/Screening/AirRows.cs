namespace OnboardDecoder.Firmware;

/// <summary>
/// What the lane ring's rows hold in real air: the seven slots of the headers, and then twelve of fragments. A header
/// lasts 2.28 slots on one hop. Its slots are merged once, as they pass through the ring, so that one look at one row
/// then tests a whole header.
/// </summary>
internal sealed class AirRows(LaneRing ring)
{
    internal const int ThirdHeader = 0;
    internal const int SecondHeader = 2;
    internal const int LastHeader = 5;
    internal const int FirstFragment = 7;
    internal const int Fragments = 12;
    internal const int Count = FirstFragment + Fragments;

    private int _words;
    private ulong _topLanes;
    private bool _isLenient;

    internal void Configure(DecoderSettings settings)
    {
        _words = LaneRing.UsedWords(settings);
        _topLanes = Lanes.InEverySlot(1UL << (settings.LanesPerSlot - 1), settings);
        _isLenient = settings.CountsMisses;
    }

    /// <summary>
    /// Merges the rows that have just moved up. The second header from the last lies half a column higher, so the next
    /// lane's flag serves too. A word's top lane has no next, and passes. Two slots later, the same row serves the
    /// third header, which drift may have put as high.
    /// </summary>
    internal void MergeHeaders()
    {
        if (_isLenient)
            MergeLeniently();
        else
            MergeStrictly();
    }

    /// <summary>
    /// Whatever its timing, the last header fills both its slots, and the second fills two of three in a row.
    /// </summary>
    private void MergeStrictly()
    {
        ulong[][] rows = ring.Rows;
        ulong[] last = rows[LastHeader];
        ulong[] afterLast = rows[LastHeader + 1];
        ulong[] second = rows[SecondHeader];
        ulong[] afterSecond = rows[SecondHeader + 1];
        ulong topLanes = _topLanes;
        int word = _words;
        do
        {
            word--;
            last[word] &= afterLast[word];
            ulong twoInARow = second[word] | afterSecond[word];
            second[word] = twoInARow | twoInARow >> 1 | topLanes;
        } while (word != 0);
    }

    /// <summary>For a detector that misses many cells, one busy slot of two is enough.</summary>
    private void MergeLeniently()
    {
        ulong[] last = ring.Rows[LastHeader];
        ulong[] afterLast = ring.Rows[LastHeader + 1];
        ulong[] second = ring.Rows[SecondHeader];
        for (int word = 0; word < _words; word++)
        {
            last[word] |= afterLast[word];
            second[word] |= second[word] >> 1 | _topLanes;
        }
    }
}
