using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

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
            _hops[sequence] = HopPositions(settings, sequence);
    }

    public int Sequences => _hops.Length;

    public int Grids { get; }

    /// <summary>The channel's width, without guard.</summary>
    public int Columns { get; }

    /// <summary>A hop's column on grid 0. The headers are fragments -4 to -1.</summary>
    public int Column(int sequence, int fragment) => _hops[sequence][FrameLimits.MostHeaders + fragment] * Grids;

    public int Column(Frame frame, int fragment) => Column(frame.Sequence, fragment) + frame.Offset;

    /// <summary>Where the frame's drift has taken a fragment.</summary>
    public double DriftedColumn(Frame frame, int fragment)
    {
        double driftHertz = (frame.DriftHertzPerSecond ?? 0) * fragment * Units.SlotSeconds;
        return Column(frame, fragment) + driftHertz / Units.ColumnHertz;
    }

    /// <summary>The headers' positions in a grid, and then the fragments'.</summary>
    private static byte[] HopPositions(DecoderSettings settings, int sequence)
    {
        // A custom table has no headers, so zeros stand in for them.
        if (settings.DataRate == DataRate.Custom)
            return [.. new byte[FrameLimits.MostHeaders], .. settings.CustomHops![sequence]];

        int period = settings.Positions;
        byte[] positions = new byte[Math.Max(period, HopGenerator.Headers + FrameLimits.MostFragments)];
        HopGenerator.Fill(settings.DataRate, sequence, positions, positions.Length);

        // The generator begins with the third header from the last. A sequence repeats, which gives the fourth's hop.
        return [positions[period - 1], .. positions];
    }
}
