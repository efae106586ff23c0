using System.Buffers.Binary;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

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
    ];

    // The default encoder writes base64's plus sign as an escape, which a forwarder never does.
    private static readonly JsonSerializerOptions PlainBase64 = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public int Count { get; private set; }

    /// <summary>The address and counter of a payload that has the form of a LoRaWAN data uplink. Its MIC cannot be checked without the keys.</summary>
    public static (string DevAddr, int FCnt)? Uplink(byte[] payload) =>
        payload is [0x40 or 0x80, _, _, _, _, byte control, ..] && payload.Length >= 12 + (control & 15)
            ? (
                $"{BinaryPrimitives.ReadUInt32LittleEndian(payload.AsSpan(1)):x8}",
                BinaryPrimitives.ReadUInt16LittleEndian(payload.AsSpan(6))
            )
            : null;

    public void WriteHeader()
    {
        if (format == PayloadFormat.Csv)
            output.WriteLine(string.Join(',', Names));
    }

    public void Write(RecoveredFrame frame)
    {
        Count++;
        (string DevAddr, int FCnt)? uplink = Uplink(frame.Payload);
        JsonNode?[] values =
        [
            Math.Round(frame.Seconds, 4),
            frame.Place.Sequence,
            Convert.ToHexStringLower(frame.Payload),
            frame.Fragments,
            (int)Math.Round(frame.Place.Hertz),
            (int)Math.Round(frame.Place.Drift),
            Math.Round(frame.SnrDb, 1),
            (int)frame.Margin,
            uplink?.DevAddr,
            uplink?.FCnt,
            RateOf(frame).ToString(),
        ];
        output.WriteLine(
            format switch
            {
                PayloadFormat.Csv => string.Join(',', values.Select(value => value?.ToString())),
                PayloadFormat.Jsonl => new JsonObject(Names.Zip(values, KeyValuePair.Create)).ToJsonString(),
                _ => new JsonObject { ["rxpk"] = new JsonArray(Rxpk(frame)) }.ToJsonString(PlainBase64),
            }
        );
    }

    private DataRate RateOf(RecoveredFrame frame) => frame.Rate ?? rate;

    private JsonObject Rxpk(RecoveredFrame frame)
    {
        // A forwarder stamps a packet when it ends.
        double ended = frame.EndSeconds(RateOf(frame));
        var packet = new JsonObject
        {
            ["tmst"] = (uint)(long)Math.Round(1e6 * ended),
            ["chan"] = 0,
            ["rfch"] = 0,
            ["freq"] = channelHertz / 1e6,
            ["stat"] = 1,
            ["modu"] = "LR-FHSS",
            ["datr"] = $"M0CW{Math.Round(rate.Columns() * Units.ColumnHertz / 1000)}",
            ["codr"] = RateOf(frame).IsFast() ? "2/3" : "1/3",
            ["hpw"] = rate.Grids(),
            ["lsnr"] = Math.Round(frame.SnrDb, 1),
            ["size"] = frame.Payload.Length,
            ["data"] = Convert.ToBase64String(frame.Payload),
        };
        if (start != null)
        {
            packet["time"] = start
                .Value.AddSeconds(ended)
                .UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ss.ffffffZ", CultureInfo.InvariantCulture);
        }

        return packet;
    }
}
