namespace OnboardDecoder.Firmware;

/// <summary>Measures how fast an accepted frame's frequency falls.</summary>
internal sealed class DriftMeter(AirHistory history, HopTable table)
{
    /// <summary>The drift in Hz/s that moves a frame one column in one slot: 488.28 Hz in 102.4 ms.</summary>
    internal const int ColumnPerSlot = 4768;

    private int _grids;
    private int _maxDrift;

    internal void Configure(DecoderSettings settings)
    {
        _grids = settings.Grids;
        _maxDrift = settings.MaxDrift;
    }

    /// <summary>
    /// The drift in Hz/s, from a least-squares line through the fragments. A short frame says little about its slope,
    /// so the estimate leans to the middle of the range by as much.
    /// </summary>
    internal int Measure(Track track)
    {
        if (_maxDrift == 0)
            return 0;

        int count = track.Fragments;

        // The sum of the squared distances of the fragments from their middle, kept above zero.
        long spread = count * (count * count - 1) / 12 + 1;

        // The prior's weight is the variance of a point, (0.3 columns)^2, over that of a uniform drift.
        long priorWeight = ColumnPerSlot * ColumnPerSlot / _maxDrift / _maxDrift;

        // The moment is in half slots and half columns, and so four times too large.
        long measured = Moment(track) * ColumnPerSlot / 4;
        int fall = (int)((measured + priorWeight * _maxDrift / 2) / (spread + priorWeight));
        if (fall < 0)
            return 0;
        return fall > _maxDrift ? -_maxDrift : -fall;
    }

    /// <summary>
    /// The sum of each fragment's fall, times its distance from the frame's middle. A busy neighbour moves it half a
    /// column its way.
    /// </summary>
    private long Moment(Track track)
    {
        byte[] hops = table.Rows[track.Sequence];
        int count = track.Fragments;
        int grids = _grids;
        int start = track.Start;
        int columnBelow = track.Column - 1;
        long steps = track.Steps;
        int[] cells = history.Cells;
        int stride = history.Stride;
        int halfColumnsDown = 0;
        int moment = 0;
        for (int fragment = 0; fragment < count; fragment++)
        {
            if (steps != 0 && ((steps >> fragment) & 1) != 0)
            {
                columnBelow--;
                halfColumnsDown += 2;
            }

            // This is AirHistory.BusyFrom, without the cost of a call.
            int column = hops[fragment] * grids + columnBelow;
            int word = ((start + fragment) & AirHistory.RowMask) * stride + (column >> 4);
            int busy = ((cells[word + 1] << 16) | (cells[word] & AirHistory.AllBusy)) >> (column & 15);
            moment += (2 * fragment - count + 1) * (halfColumnsDown + (busy & 1) - ((busy >> 2) & 1));
        }

        return moment;
    }
}
