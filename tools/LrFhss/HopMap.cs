using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Ground;

/// <summary>The columns that frames occupy, for desktop code that draws, simulates or solves.</summary>
public sealed class HopMap
{
    private readonly byte[][] _hops;

    public HopMap(DecoderSettings settings)
    {
        Grids = settings.Grids;
        Columns = settings.Grids * settings.Positions;
        _hops = new byte[settings.Sequences][];
        for (int sequence = 0; sequence < _hops.Length; sequence++)
        {
            if (settings.DataRate == DataRate.Custom)
            {
                _hops[sequence] = [.. new byte[HopGenerator.Headers], .. settings.CustomHops![sequence]];
                continue;
            }

            _hops[sequence] = new byte[HopGenerator.Headers + DataRates.LongestFrame];
            HopGenerator.Fill(settings.DataRate, sequence, _hops[sequence], _hops[sequence].Length);
        }
    }

    public int Sequences => _hops.Length;

    public int Grids { get; }

    /// <summary>The channel's width, without guard.</summary>
    public int Columns { get; }

    /// <summary>A hop's column on grid 0. The headers are fragments -3 to -1.</summary>
    public int Column(int sequence, int fragment) => _hops[sequence][HopGenerator.Headers + fragment] * Grids;

    public int Column(Frame frame, int fragment) => Column(frame.Sequence, fragment) + frame.Offset;

    /// <summary>Where the frame's drift has taken a fragment.</summary>
    public double DriftedColumn(Frame frame, int fragment) =>
        Column(frame, fragment) + (frame.DriftHertzPerSecond ?? 0) * fragment * Units.SlotSeconds / Units.ColumnHertz;
}
