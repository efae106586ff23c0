using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using static OnboardDecoder.Ground.Units;

namespace OnboardDecoder.Simulation;

/// <summary>One frame as a transmitter sends it.</summary>
/// <param name="Start">Slots from the recording's start to the first fragment.</param>
/// <param name="Offset">Columns above grid 0 at the first fragment.</param>
/// <param name="Drift">Hz/s.</param>
/// <param name="Power">Relative to the weakest frame.</param>
public sealed record Transmission(DataRate Rate, double Start, int Sequence, double Offset, double Drift, double Power, byte[] Payload)
{
    /// <summary>Bits on the air after the headers: two guard bits before each 48 coded ones.</summary>
    public int PayloadBits => CodedBits(Rate, Payload.Length) + 2 * Fragments;

    public int Fragments => FragmentsFor(Rate, Payload.Length);

    public Frame Truth => new((long)Math.Round(Start), Sequence, (int)Math.Round(Offset), Fragments) { DriftHertzPerSecond = (short)Math.Round(Drift) };

    /// <summary>The payload, its CRC and six closing bits, at the rate's code rate.</summary>
    public static int CodedBits(DataRate rate, int payloadBytes) => (8 * (payloadBytes + 2) + 6) * 3 / (rate.IsFast() ? 2 : 1);

    public static int FragmentsFor(DataRate rate, int payloadBytes) => (CodedBits(rate, payloadBytes) + 47) / 48;

    /// <summary>Each header and fragment: its number, its first bit counted from the first fragment's, and its length in bits.</summary>
    public IEnumerable<(int Hop, int FirstBit, int Bits)> Hops() => Enumerable.Range(-Rate.Headers(), Rate.Headers() + Fragments).Select(hop =>
        hop < 0 ? (hop, hop * HeaderBits, HeaderBits) : (hop, hop * FragmentBits, Math.Min(FragmentBits, PayloadBits - hop * FragmentBits)));

    /// <summary>Columns above a hop's place on grid 0, so many slots after the first fragment began. The second header from the last is half a column higher.</summary>
    public double OffsetAt(int hop, double slots) => Offset + (hop == -2 ? 0.5 : 0) + Drift * slots * SlotSeconds / ColumnHertz;
}

/// <summary>Unslotted frames of any LoRaWAN length, off frequency and drifting.</summary>
public sealed record AirTraffic(DataRate Rate, int Slots, int Frames)
{
    private const int HeaderSlots = 8;

    /// <summary>A transmitter's frequency error and Doppler shift are uniform within this.</summary>
    public double MaxOffsetHertz { get; init; } = 1700;

    /// <summary>Each frame's frequency falls at a rate that is uniform up to this, in Hz/s.</summary>
    public int MaxDrift { get; init; }

    /// <summary>Frames are up to this much stronger than the weakest, uniformly in dB.</summary>
    public double PowerSpreadDb { get; init; } = 6;

    /// <summary>The guard columns that hold every frame.</summary>
    public int Guard => Math.Max(
        DecoderSettings.UsualGuard,
        (int)Math.Ceiling((MaxOffsetHertz + MaxDrift * Rate.MaxFragments() * SlotSeconds) / ColumnHertz));

    public static int MaxPayloadBytes(DataRate rate) => rate == DataRate.DR6 ? 138 : rate.IsFast() ? 128 : 63;

    public DecoderSettings Settings()
    {
        DecoderSettings settings = DecoderSettings.ForAir(Rate);
        (settings.Guard, settings.MaxDrift) = (Guard, MaxDrift);
        return settings;
    }

    public List<Transmission> Draw(Random random)
    {
        if (Slots < HeaderSlots + Rate.MaxFragments() + 2)
            throw new InputException($"The longest {Rate} frame and its headers do not fit {Slots} slots. Give {HeaderSlots + Rate.MaxFragments() + 2} or more.");
        List<Transmission> sent = [];
        for (int count = 0; count < Frames; count++)
        {
            byte[] payload = new byte[random.Next(12, MaxPayloadBytes(Rate) + 1)];
            random.NextBytes(payload);
            sent.Add(new Transmission(
                Rate,
                HeaderSlots + random.NextDouble() * (Slots - HeaderSlots - Transmission.FragmentsFor(Rate, payload.Length) - 1),
                random.Next(Rate.Sequences()),
                random.Next(Rate.Grids()) + (2 * random.NextDouble() - 1) * MaxOffsetHertz / ColumnHertz,
                -random.NextDouble() * MaxDrift,
                Math.Pow(10, random.NextDouble() * PowerSpreadDb / 10),
                payload));
        }

        return [.. sent.OrderBy(frame => frame.Start)];
    }
}
