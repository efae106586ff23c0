using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

/// <summary>The expected hops and bits come from another implementation of the rules of Semtech's driver.</summary>
public class LayoutTests
{
    [Theory]
    [InlineData(39, 8, true, 383, "25.5 -39 17.5 1 -31 -15 33")]
    [InlineData(86, 8, true, 70, "-38.5 49 73.5 33 81 -23 -71")]
    [InlineData(184, 8, true, 200, "-90.5 -139 85.5 133 -27 -155 -187")]
    [InlineData(387, 8, true, 511, "357.5 -155 205.5 325 -171 197 -363")]
    [InlineData(723, 8, true, 256, "-26.5 293 -594.5 -299 397 621 197")]
    [InlineData(723, 52, true, 130, "-62.5 301 -426.5 -375 41 -11 -687")]
    [InlineData(773, 8, true, 17, "-142.5 321 785.5 265 -599 -479 489")]
    [InlineData(773, 52, true, 300, "145.5 -63 -634.5 197 353 -375 -791")]
    [InlineData(1523, 8, true, 444, "-1446.5 -383 97.5 -1063 -319 129 -1071")]
    [InlineData(1574, 8, true, 5, "-50.5 1077 77.5 -1563 -819 693 13")]
    [InlineData(1574, 52, true, 321, "-1506.5 -779 -310.5 157 -1455 417 1405")]
    [InlineData(137, 8, false, 100, "29 29 29 29 29 29 29")]
    [InlineData(1574, 52, false, 383, "-623 -623 -623 -623 -623 -623 -623")]
    public void HopsLieSoManyColumnsFromTheCentre(
        int kilohertz,
        int grids,
        bool isHopping,
        int sequence,
        string columns
    )
    {
        Layout layout = Layout.OfKilohertz(kilohertz, grids, isHopping);
        IEnumerable<double> hertz = Enumerable.Range(-4, 7).Select(hop => layout.HopHertz(sequence, hop));
        Assert.Equal(columns, string.Join(' ', hertz.Select(each => each / Units.ColumnHertz)));
    }

    [Theory]
    [InlineData(DataRate.DR8)]
    [InlineData(DataRate.DR10)]
    [InlineData(DataRate.DR5)]
    public void LoRaWansLayoutsHopAsTheFirmwareDoes(DataRate rate)
    {
        var firmware = new HopMap(new DecoderSettings { DataRate = rate });
        Layout layout = Layout.Of(rate);
        Assert.Equal((rate, rate.Sequences()), (layout.LoRaWanChannel, layout.Sequences));
        for (int sequence = 0; sequence < layout.Sequences; sequence++)
        {
            for (int hop = -FrameLimits.MostHeaders; hop < FrameLimits.MostFragments; hop++)
                Assert.Equal(firmware.Column(sequence, hop), layout.Column(sequence, hop));
        }
    }

    [Fact]
    public void EverySequenceVisitsEveryPositionOnce()
    {
        foreach (Layout layout in Layout.All.Where(layout => layout.IsHopping))
        {
            for (int sequence = 0; sequence < layout.Sequences; sequence++)
            {
                HashSet<int> columns =
                [
                    .. Enumerable.Range(0, layout.Positions).Select(hop => layout.Column(sequence, hop)),
                ];
                Assert.Equal(layout.Positions, columns.Count);
            }
        }
    }

    [Fact]
    public void OnlyTheFourWidestChannelsTakeTheWideGrid()
    {
        IEnumerable<Layout> wide = Layout.All.Where(layout => layout is { Grids: Layout.WideGrids, IsHopping: true });
        Assert.Equal(
            [(723, 28), (773, 30), (1523, 60), (1574, 62)],
            wide.Select(layout => (layout.Kilohertz, layout.Positions))
        );
        Assert.False(new Layout(WidthCode: 10, Layout.NarrowGrids).IsValid);
        Assert.False(Layout.OfKilohertz(125).IsValid);
    }

    [Fact]
    public void AHeaderStatesItsLayout()
    {
        var header = new Header(Sequence: 383, CodeRate.OneHalf, PayloadBytes: 99);
        foreach (Layout layout in Layout.All)
        {
            uint fields = HeaderCode.Fields(layout, header, headersToCome: 3);
            Assert.Equal((layout, header), (HeaderCode.ParseLayout(fields), HeaderCode.Parse(fields)));
        }
    }

    [Fact]
    public void RadioLibsExampleHasTheseBitsInItsFirstHeader()
    {
        List<SentHop> hops = FrameEncoder.Hops(
            Layout.OfKilohertz(723),
            SyncWords.RadioLib,
            sequence: 256,
            CodeRate.TwoThirds,
            headers: 3,
            "Hello World!"u8.ToArray()
        );
        Assert.Equal(CodingSteps.Bits(Convert.FromHexString("c43e51038c12ad101bdb6a80dd20")), hops[0].Bits[2..]);
    }
}
