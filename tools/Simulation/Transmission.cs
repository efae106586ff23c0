using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;
using static OnboardDecoder.Ground.Units;

namespace OnboardDecoder.Simulation;

/// <summary>One frame as a transmitter sends it.</summary>
/// <param name="Start">Slots from the recording's start to the first fragment.</param>
/// <param name="Offset">Columns above grid 0 at the first fragment.</param>
/// <param name="Drift">Hz/s.</param>
/// <param name="Power">Relative to the weakest frame.</param>
public sealed record Transmission(
    DataRate Rate,
    double Start,
    int Sequence,
    double Offset,
    double Drift,
    double Power,
    byte[] Payload
)
{
    private readonly CodeRate? _codeRate;
    private readonly int? _headers;

    /// <summary>That of the data rate, unless another is set. The data rate then stands only for the channel.</summary>
    public CodeRate CodeRate
    {
        get => _codeRate ?? CodeRates.Of(Rate);
        init => _codeRate = value;
    }

    /// <summary>
    /// The replicas of the header, from 1 to 4. They are the data rate's, unless another number is set.
    /// </summary>
    public int Headers
    {
        get => _headers ?? Rate.Headers();
        init => _headers = value;
    }

    public int Fragments => PayloadCode.Fragments(CodeRate, Payload.Length);

    public Frame Truth =>
        new((long)Math.Round(Start), Sequence, (int)Math.Round(Offset), Fragments)
        {
            DriftHertzPerSecond = (short)Math.Round(Drift),
            DataRate = (byte)Rate,
        };

    /// <summary>Null for a LoRaWAN transmitter in the pass's first channel.</summary>
    internal RadioSetting? Radio { get; init; }

    /// <summary>Whether its fragments carry random bits in place of the payload, after headers that are true.</summary>
    internal bool HasRandomFragments { get; init; }

    internal Layout Layout => Radio?.Layout ?? Layout.Of(Rate);

    internal uint SyncWord => Radio?.SyncWord ?? SyncWords.LoRaWan;

    /// <inheritdoc cref="RadioSetting.ChannelHertz"/>
    internal double ChannelHertz => Radio?.ChannelHertz ?? 0;

    /// <summary>Whether it hops as its data rate does, in the first channel. A matrix holds no other frames.</summary>
    internal bool FitsMatrix => Radio == null || (Layout == Layout.Of(Rate) && ChannelHertz == 0);

    /// <summary>The data rate that has its layout and code rate, or null if LoRaWAN defines none.</summary>
    internal DataRate? LoRaWanRate =>
        Layout == Layout.Of(Rate) ? CodeRate.DataRateIn(Rate) : Layout.DataRateOf(CodeRate);

    /// <summary>
    /// Each header and fragment: its number, its first bit counted from the first fragment's, and its length in bits.
    /// The headers have negative numbers.
    /// </summary>
    public IEnumerable<(int Hop, int FirstBit, int Bits)> Hops()
    {
        int payloadBits = PayloadCode.AirBits(CodeRate, Payload.Length);
        for (int hop = -Headers; hop < Fragments; hop++)
        {
            int firstBit = Hop.FirstBit(hop);
            yield return (hop, firstBit, Math.Min(Hop.WholeBits(hop), payloadBits - firstBit));
        }
    }

    /// <summary>Columns above a hop's place on grid 0, so many slots after the first fragment began.</summary>
    public double OffsetAt(int hop, double slots)
    {
        double driftedColumns = Drift * slots * SlotSeconds / ColumnHertz;
        return Offset + Layout.RaisedColumns(hop) + driftedColumns;
    }

    /// <summary>The <see cref="Hops"/> that leave energy on the air.</summary>
    internal IEnumerable<(int Hop, int FirstBit, int Bits)> HopsSent(bool omitsHeaders) =>
        omitsHeaders ? Hops().Skip(Headers) : Hops();
}
