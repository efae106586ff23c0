namespace OnboardDecoder.Firmware;

/// <summary>Marks the cells of an accepted frame as explained, so that they are no evidence for another.</summary>
internal sealed class Explainer(AirHistory history, HopTable table, Allowance allowance)
{
    // A header touches three slots. The first of them is so many before the first fragment.
    private const int HeaderSlots = 3;
    private const int LastHeaderLead = 3;
    private const int SecondHeaderLead = 5;
    private const int ThirdHeaderLead = 7;

    private int _grids;

    internal void Configure(DecoderSettings settings) => _grids = settings.Grids;

    /// <summary>Explains the fragments and headers of the track and of all its twins.</summary>
    internal void Explain(Track track)
    {
        history.HasNewExplanations = true;
        byte[] hops = table.Rows[track.Sequence];
        for (int slots = -1; slots <= 1; slots++)
        {
            int columns = Twins.ColumnsIn(track.Twins, slots);
            if (columns == 0)
                continue;

            int start = track.Start + slots;
            int lowest = track.Column - Twins.Reach;
            ExplainFragments(track, hops, start, columns);
            ExplainHeader(start - LastHeaderLead, hops[HopTable.LastHeader] * _grids + lowest, columns);
            ExplainHeader(
                start - SecondHeaderLead,
                hops[HopTable.SecondHeader] * _grids + lowest,
                columns | columns << 1
            );
            if (track.HasThirdHeader)
                ExplainHeader(start - ThirdHeaderLead, hops[HopTable.ThirdHeader] * _grids + lowest, columns);
        }
    }

    /// <summary>A word of the history holds 16 columns, so the twins' columns may run over into the next.</summary>
    private void ExplainFragments(Track track, byte[] hops, int start, int columns)
    {
        int[] cells = history.Cells;
        int grids = _grids;
        int stride = history.Stride;
        int lowest = track.Column - Twins.Reach;
        int fragments = track.Fragments;
        long steps = track.Steps;
        allowance.Left -= fragments * 2 * Allowance.ForCell;
        for (int fragment = 0; fragment < fragments; fragment++)
        {
            if (steps != 0 && ((steps >> fragment) & 1) != 0)
                lowest--;
            int column = hops[fragment] * grids + lowest;
            int word = ((start + fragment) & AirHistory.RowMask) * stride + (column >> 4);
            int bits = columns << (column & 15);
            cells[word] &= ~(bits << 16);
            if (bits > AirHistory.AllBusy)
                cells[word + 1] &= ~bits | AirHistory.AllBusy;
        }
    }

    private void ExplainHeader(int firstTick, int column, int columns)
    {
        int[] cells = history.Cells;
        int stride = history.Stride;
        int bits = columns << (column & 15);
        int keep = ~(bits << 16);
        for (int tick = firstTick; tick != firstTick + HeaderSlots; tick++)
        {
            int word = (tick & AirHistory.RowMask) * stride + (column >> 4);
            cells[word] &= keep;
            if (bits > AirHistory.AllBusy)
                cells[word + 1] &= ~bits | AirHistory.AllBusy;
        }
    }
}
