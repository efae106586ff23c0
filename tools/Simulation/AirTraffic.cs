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
public sealed record Transmission(DataRate Rate, double Start, int Sequence, double Offset, double Drift, double Power, byte[] Payload)
{
    public int Fragments => PayloadCode.Fragments(Rate, Payload.Length);

    public Frame Truth => new((long)Math.Round(Start), Sequence, (int)Math.Round(Offset), Fragments) { DriftHertzPerSecond = (short)Math.Round(Drift) };

    /// <summary>Each header and fragment: its number, its first bit counted from the first fragment's, and its length in bits.</summary>
    public IEnumerable<(int Hop, int FirstBit, int Bits)> Hops() => Enumerable.Range(-Rate.Headers(), Rate.Headers() + Fragments).Select(hop =>
        hop < 0 ? (hop, hop * HeaderBits, HeaderBits) : (hop, hop * FragmentBits, Math.Min(FragmentBits, PayloadCode.AirBits(Rate, Payload.Length) - hop * FragmentBits)));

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
    public int Guard => Math.Max(DecoderSettings.UsualGuard, ColumnsFor(MaxOffsetHertz + MaxDrift * Rate.MaxFragments() * SlotSeconds));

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
            byte[] payload = new byte[random.Next(12, PayloadCode.MaxBytes(Rate) + 1)];
            random.NextBytes(payload);

            // An unconfirmed LoRaWAN uplink without options.
            (payload[0], payload[5]) = (0x40, 0);
            sent.Add(new Transmission(
                Rate,
                HeaderSlots + random.NextDouble() * (Slots - HeaderSlots - PayloadCode.Fragments(Rate, payload.Length) - 1),
                random.Next(Rate.Sequences()),
                random.Next(Rate.Grids()) + (2 * random.NextDouble() - 1) * MaxOffsetHertz / ColumnHertz,
                -random.NextDouble() * MaxDrift,
                Math.Pow(10, random.NextDouble() * PowerSpreadDb / 10),
                payload));
        }

        return [.. sent.OrderBy(frame => frame.Start)];
    }
}
