using System.Buffers.Binary;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using OnboardDecoder.Firmware;

namespace OnboardDecoder.Signals;

public enum PayloadFormat
{
    Csv,
    Jsonl,

    /// <summary>The Semtech packet forwarder's JSON, an object for each line.</summary>
    Rxpk,
}

/// <summary>Writes recovered frames.</summary>
/// <param name="rate">The channel's rate, which stands for a frame that does not name its own.</param>
/// <param name="channelHertz">The channel's centre, which rxpk needs.</param>
/// <param name="start">When the recording began, if that is known.</param>
public sealed class PayloadWriter(
    TextWriter output,
    PayloadFormat format,
    DataRate rate,
    double? channelHertz,
    DateTimeOffset? start
)
{
    private static readonly string[] Names =
    [
        "time",
        "sequence",
        "payload",
        "fragments",
        "offset_hz",
        "drift",
        "snr_db",
        "margin_bits",
        "dev_addr",
        "fcnt",
        "data_rate",
        "code_rate",
        "header",
    ];

    private static readonly string[] NamesWithReport = [.. Names, "slot", "offset"];

    private static readonly string[] NamesWithChannel =
    [
        .. Names,
        "width_khz",
        "grid_khz",
        "hopping",
        "sync_word",
        "centre_hz",
    ];

    // The default encoder writes base64's plus sign as an escape, which a forwarder never does.
    private static readonly JsonSerializerOptions PlainBase64 = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public int Count { get; private set; }

    /// <summary>How many of those came with a decoded header.</summary>
    public int CountWithHeader { get; private set; }

    /// <summary>Whether each row ends with the slot and offset of its report.</summary>
    internal bool WritesReports { get; init; }

    /// <summary>Set if a whole band is searched. Each row then ends with its frame's channel.</summary>
    internal BandTuning? Tuning { get; init; }

    private string[] Columns
    {
        get
        {
            if (Tuning != null)
                return NamesWithChannel;
            return WritesReports ? NamesWithReport : Names;
        }
    }

    /// <summary>
    /// The address and counter of a payload that has the form of a LoRaWAN data uplink. Its integrity code cannot be
    /// checked without the keys.
    /// </summary>
    public static (string DevAddr, int FCnt)? Uplink(byte[] payload)
    {
        // LoRaWAN's layout: a type byte, the address, a control byte, the counter, options, data, and the code.
        const byte UnconfirmedUplink = 0x40;
        const byte ConfirmedUplink = 0x80;
        const int AddressAt = 1;
        const int ControlAt = 5;
        const int CounterAt = 6;
        const int OptionBytesMask = 0x0F;
        const int ShortestBytes = 12;

        if (payload.Length < ShortestBytes || payload[0] is not (UnconfirmedUplink or ConfirmedUplink))
            return null;
        int optionBytes = payload[ControlAt] & OptionBytesMask;
        if (payload.Length < ShortestBytes + optionBytes)
            return null;

        uint address = BinaryPrimitives.ReadUInt32LittleEndian(payload.AsSpan(AddressAt));
        int counter = BinaryPrimitives.ReadUInt16LittleEndian(payload.AsSpan(CounterAt));
        return ($"{address:x8}", counter);
    }

    public void WriteHeader()
    {
        if (format == PayloadFormat.Csv)
            output.WriteLine(string.Join(',', Columns));
    }

    public void Write(RecoveredFrame frame)
    {
        Count++;
        if (frame.HasHeader)
            CountWithHeader++;

        string line = format switch
        {
            PayloadFormat.Csv => CsvLine(frame),
            PayloadFormat.Jsonl => JsonLine(frame),
            _ => RxpkLine(frame),
        };
        output.WriteLine(line);
    }

    private string CsvLine(RecoveredFrame frame) => string.Join(',', Values(frame).Select(value => value?.ToString()));

    private string JsonLine(RecoveredFrame frame)
    {
        var fields = new JsonObject(Columns.Zip(Values(frame), KeyValuePair.Create));
        return fields.ToJsonString();
    }

    private string RxpkLine(RecoveredFrame frame)
    {
        var message = new JsonObject { ["rxpk"] = new JsonArray(Rxpk(frame)) };
        return message.ToJsonString(PlainBase64);
    }

    /// <summary>A value for each of the <see cref="Columns"/>.</summary>
    private JsonNode?[] Values(RecoveredFrame frame)
    {
        (string DevAddr, int FCnt)? uplink = Uplink(frame.Payload);
        JsonNode?[] report = WritesReports ? [frame.Report?.AsListed.Slot, frame.Report?.AsListed.Offset] : [];
        return
        [
            Math.Round(frame.Seconds, 4),
            frame.Place.Sequence,
            Convert.ToHexStringLower(frame.Payload),
            frame.Fragments,
            (int)Math.Round(Tuning?.FromChannel(frame.Place.Hertz) ?? frame.Place.Hertz),
            (int)Math.Round(frame.Place.Drift),
            Math.Round(frame.SnrDb, 1),
            (int)frame.Margin,
            uplink?.DevAddr,
            uplink?.FCnt,
            LayoutOf(frame).DataRateOf(CodeRateOf(frame))?.ToString(),
            CodeRateOf(frame).Name(),
            frame.HasHeader,
            .. report,
            .. ChannelValues(frame),
        ];
    }

    private JsonNode?[] ChannelValues(RecoveredFrame frame)
    {
        if (Tuning == null)
            return [];

        Layout layout = LayoutOf(frame);
        return
        [
            layout.Kilohertz,
            Math.Round(layout.GridHertz / 1000, 1),
            layout.IsHopping,
            frame.SyncWord is uint syncWord ? SyncWords.Name(syncWord) : null,
            Tuning.OnTheAir(frame.Place.Hertz) is double hertz ? (long)Math.Round(hertz) : null,
        ];
    }

    private Layout LayoutOf(RecoveredFrame frame) => frame.Place.Layout ?? Layout.Of(rate);

    private CodeRate CodeRateOf(RecoveredFrame frame) => frame.CodeRate ?? CodeRates.Of(frame.Rate ?? rate);

    /// <summary>ChirpStack refuses 2/3 and 1/2. It and The Things Stack both take these spellings.</summary>
    private static string NameForServers(CodeRate codeRate) =>
        codeRate switch
        {
            CodeRate.TwoThirds => "4/6",
            CodeRate.OneHalf => "4/8",
            _ => codeRate.Name(),
        };

    private JsonObject Rxpk(RecoveredFrame frame)
    {
        const int CrcIsGood = 1;

        // A forwarder stamps a packet when it ends, with a count of microseconds that wraps at 32 bits.
        double ended = frame.EndSeconds(frame.Rate ?? rate);
        long microseconds = (long)Math.Round(1e6 * ended);
        Layout layout = LayoutOf(frame);
        var packet = new JsonObject
        {
            ["tmst"] = (uint)microseconds,
            ["chan"] = 0,
            ["rfch"] = 0,
            ["freq"] = (Tuning?.ForServers(frame.Place.Hertz) ?? channelHertz) / 1e6,
            ["stat"] = CrcIsGood,
            ["modu"] = "LR-FHSS",
            ["datr"] = $"M0CW{layout.Kilohertz}",
            ["codr"] = NameForServers(CodeRateOf(frame)),
            ["hpw"] = layout.Grids,
            ["lsnr"] = Math.Round(frame.SnrDb, 1),
            ["size"] = frame.Payload.Length,
            ["data"] = Convert.ToBase64String(frame.Payload),
        };
        if (start != null)
        {
            DateTime time = start.Value.AddSeconds(ended).UtcDateTime;
            packet["time"] = time.ToString("yyyy-MM-ddTHH:mm:ss.ffffffZ", CultureInfo.InvariantCulture);
        }

        return packet;
    }
}
