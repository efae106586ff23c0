using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>How a frame is spread over its channel. Each of its headers states this.</summary>
/// <param name="WidthCode">The header's number for the channel's width, from 0 (39 kHz) to 9 (1,574 kHz).</param>
/// <param name="Grids">
/// <see cref="NarrowGrids"/> or <see cref="WideGrids"/>. It is also the columns from one hop position to the next.
/// </param>
/// <param name="IsHopping">If not, the whole frame stays on one position, which its sequence chooses.</param>
internal readonly record struct Layout(int WidthCode, int Grids, bool IsHopping = true)
{
    /// <summary>The grids of a channel whose hop positions are 3.9 kHz apart.</summary>
    public const int NarrowGrids = 8;

    /// <summary>The grids of a channel whose hop positions are 25.4 kHz apart.</summary>
    public const int WideGrids = 52;

    /// <summary>A radio refuses the grid of 25.4 kHz in a channel that is narrower than this.</summary>
    public const int LeastKilohertzOfWideGrid = 723;

    /// <summary>The widths in kHz, in the order of their codes.</summary>
    public static readonly IReadOnlyList<int> Widths = [39, 86, 137, 184, 336, 387, 723, 773, 1523, 1574];

    private static readonly int[] ColumnsOfWidths = [80, 176, 280, 376, 688, 792, 1480, 1584, 3120, 3224];

    /// <summary>Every layout that a radio can send.</summary>
    public static readonly IReadOnlyList<Layout> All =
    [
        .. from widthCode in Enumerable.Range(0, Widths.Count)
        from grids in new[] { NarrowGrids, WideGrids }
        from isHopping in new[] { true, false }
        let layout = new Layout(widthCode, grids, isHopping)
        where layout.IsValid
        select layout,
    ];

    /// <summary>Whether a radio can send it. The other members have no meaning if not.</summary>
    public bool IsValid
    {
        get
        {
            if (WidthCode < 0 || WidthCode >= Widths.Count)
                return false;
            return Grids == NarrowGrids || (Grids == WideGrids && Kilohertz >= LeastKilohertzOfWideGrid);
        }
    }

    /// <summary>The rounded width by which the channel is known.</summary>
    public int Kilohertz => Widths[WidthCode];

    public int Columns => ColumnsOfWidths[WidthCode];

    public double WidthHertz => Columns * Units.ColumnHertz;

    /// <summary>From one hop position to the next.</summary>
    public double GridHertz => Grids * Units.ColumnHertz;

    /// <summary>Hop positions in a grid.</summary>
    public int Positions => Columns / Grids;

    public int Sequences => HopSequences.CountFor(Positions);

    /// <summary>The slower data rate of the LoRaWAN channel that has this layout, or null if none has.</summary>
    public DataRate? LoRaWanChannel =>
        (Kilohertz, Grids, IsHopping) switch
        {
            (137, NarrowGrids, true) => DataRate.DR8,
            (336, NarrowGrids, true) => DataRate.DR10,
            (1523, WideGrids, true) => DataRate.DR5,
            _ => null,
        };

    /// <param name="channel">Either of the channel's rates.</param>
    public static Layout Of(DataRate channel) =>
        new(Array.IndexOf(ColumnsOfWidths, channel.Columns()), channel.Grids());

    /// <summary>The layout is not valid unless the width is one of <see cref="Widths"/>.</summary>
    public static Layout OfKilohertz(int kilohertz, int grids = NarrowGrids, bool isHopping = true) =>
        new(Widths.ToList().IndexOf(kilohertz), grids, isHopping);

    /// <summary>The LoRaWAN data rate that has this layout and code rate, or null if there is none.</summary>
    public DataRate? DataRateOf(CodeRate codeRate) =>
        LoRaWanChannel is DataRate channel ? codeRate.DataRateIn(channel) : null;

    /// <summary>A hop's column on grid 0, from the channel's lowest. A raised header's half is left out.</summary>
    /// <param name="hop">A fragment's number or, if negative, a header's.</param>
    public int Column(int sequence, int hop)
    {
        int positions = Positions;
        int number = IsHopping ? HopSequences.Number(positions, sequence, hop) : sequence % positions;

        // A radio numbers the positions downwards from the middle of the grid, and round its end.
        int position = (positions / 2 - 1 - number + positions) % positions;
        return position * Grids;
    }

    /// <summary>How far above its column a hop is sent. Only a frame that hops raises any of its headers.</summary>
    public double RaisedColumns(int hop) => IsHopping ? Hop.RaisedColumns(hop) : 0;

    /// <summary>Hz from the channel's centre to a hop on grid 0. Each further grid is one column higher.</summary>
    /// <param name="hop">A fragment's number or, if negative, a header's.</param>
    public double HopHertz(int sequence, int hop) => ColumnHertz(Column(sequence, hop) + RaisedColumns(hop));

    /// <summary>Hz from the channel's centre to a column, which is counted from the channel's lowest.</summary>
    public double ColumnHertz(double column)
    {
        int centreColumn = Columns / 2 - 1;
        return (column - centreColumn) * Units.ColumnHertz;
    }
}
