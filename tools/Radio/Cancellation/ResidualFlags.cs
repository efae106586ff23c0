using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>The busy flags of what is left in the window, from one slot to the newest.</summary>
/// <param name="channel">Only its columns are flagged. Those that lie beyond the window are free.</param>
internal sealed class ResidualFlags(Dehopper channel, EnergyMap energy, long firstSlot) : IRowSource
{
    // In a channel that is busier than this, nearly every guess fits. The strongest cells alone then show the frames
    // that can be decoded now, and the others come to light as those are cancelled.
    private const double MostOccupancy = 0.5;

    private readonly Spill _spill = new(channel.ChannelColumns);
    private readonly float[] _strengths = new float[channel.ChannelColumns];
    private long _slot = firstSlot;

    public int Columns => channel.ChannelColumns;

    public bool Read(Span<ushort> row)
    {
        if (_slot >= channel.Window.EndSlot)
            return false;

        float[] left = InChannel(energy.Left(_slot));
        float[] arrived = InChannel(energy.Arrived(_slot));
        float[] floor = InChannel(energy.Floor(_slot));
        _spill.Find(InChannel(energy.Left(_slot - 1)), left, InChannel(energy.Left(_slot + 1)), floor);
        for (int column = 0; column < Columns; column++)
            _spill.AddCancelled(column, arrived[column] - left[column], floor[column]);

        int busy = 0;
        for (int column = 0; column < Columns; column++)
        {
            bool isBusy = left[column] > FlagDetector.AboveNoise * floor[column] + _spill[column];
            _strengths[column] = isBusy ? left[column] : 0;
            busy += isBusy ? 1 : 0;
        }

        float limit = StrongestToLeaveOut(busy);
        row.Clear();
        for (int column = 0; column < Columns; column++)
        {
            if (_strengths[column] > limit)
                Rows.Set(row, column);
        }

        _slot++;
        return true;
    }

    private float[] InChannel(float[] ofWindow)
    {
        int first = (ofWindow.Length - Columns) / 2 + channel.CentreColumn;
        if (first == 0 && ofWindow.Length == Columns)
            return ofWindow;

        float[] ofChannel = new float[Columns];
        int end = Math.Min(first + Columns, ofWindow.Length);
        for (int column = Math.Max(first, 0); column < end; column++)
            ofChannel[column - first] = ofWindow[column];
        return ofChannel;
    }

    private float StrongestToLeaveOut(int busy)
    {
        int mostBusy = (int)(MostOccupancy * Columns);
        if (busy <= mostBusy)
            return 0;

        float[] sorted = [.. _strengths];
        Array.Sort(sorted);
        return sorted[^(mostBusy + 1)];
    }
}
