using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>A frame's hops are numbered from its first fragment, which is 0. The last header is -1.</summary>
internal static class Hop
{
    /// <summary>Bits from the start of the first fragment to that of the hop.</summary>
    public static int FirstBit(int hop) => hop * WholeBits(hop);

    /// <summary>The hop's length. Only a frame's last fragment may be shorter.</summary>
    public static int WholeBits(int hop) => hop < 0 ? Units.HeaderBits : Units.FragmentBits;

    /// <summary>The number by which a header names itself among its replicas.</summary>
    public static int HeadersAfter(int header) => -1 - header;

    /// <summary>The second and the fourth header from the last are sent half a column higher.</summary>
    public static double RaisedColumns(int hop) => hop < 0 && hop % 2 == 0 ? 0.5 : 0;
}
