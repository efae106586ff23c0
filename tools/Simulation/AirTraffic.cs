using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;
using static OnboardDecoder.Ground.Units;

namespace OnboardDecoder.Simulation;

/// <summary>Unslotted frames of any length, off frequency and drifting.</summary>
public sealed record AirTraffic(DataRate Rate, int Slots, int Frames)
{
    /// <summary>A LoRaWAN uplink that carries no data.</summary>
    public const int MinPayloadBytes = 12;

    // The search for an orbit's drift is set to a round figure, as an operator would set it.
    private const int DriftStepHertzPerSecond = 50;

    // Where a LoRaWAN payload says that it is an unconfirmed uplink, and that it has no options.
    private const int MessageTypeByte = 0;
    private const byte UnconfirmedUplink = 0x40;
    private const int FrameControlByte = 5;

    /// <summary>
    /// A transmitter's frequency error is uniform within this. Without an <see cref="Orbit"/>, it stands for the
    /// Doppler shift too.
    /// </summary>
    public double MaxOffsetHertz { get; init; } = 1700;

    /// <summary>Without an <see cref="Orbit"/>: a frame's fall in Hz/s is uniform up to this.</summary>
    public int MaxDrift { get; init; }

    /// <summary>Transmitters are up to this much stronger than the weakest, uniformly in dB.</summary>
    public double PowerSpreadDb { get; init; } = 6;

    /// <summary>Gives each frame a Doppler shift, a drift and a path loss, from its device's place.</summary>
    public Orbit? Orbit { get; init; }

    /// <summary>Whether about half of the frames have the fast rate that shares the channel.</summary>
    public bool MixesBothRates { get; init; }

    /// <summary>Payloads are uniform in length up to this, or up to the most that their rate allows.</summary>
    public int MaxPayloadBytes { get; init; } = int.MaxValue;

    /// <summary>Formats beyond LoRaWAN's, or null for none.</summary>
    public FrameFormats? Formats { get; init; }

    /// <summary>The guard columns that hold every frame.</summary>
    public int Guard => Math.Max(DecoderSettings.UsualGuard, ColumnsFor(MaxOffsetHertz + LargestShiftHertz()));

    /// <summary>The drift that a decoder must allow for, in Hz/s.</summary>
    public int DriftToSearch
    {
        get
        {
            if (Orbit == null)
                return MaxDrift;

            double steps = -Orbit.Below.DriftHertzPerSecond / DriftStepHertzPerSecond;
            return (int)Math.Ceiling(steps) * DriftStepHertzPerSecond;
        }
    }

    /// <summary>Without an <see cref="Orbit"/>: drifts are uniform from the fastest fall up to this rise.</summary>
    internal int MaxRise { get; init; }

    /// <summary>Layouts, sync words and channels beyond the data rate's, or null for none.</summary>
    internal RadioChoices? Radios { get; init; }

    private DataRate FastestRate => MixesBothRates ? Rate.FastPartner() : Rate;

    private int LongestFrame => Formats == null ? FastestRate.MaxFragments() : FrameLimits.MostFragments;

    private int MostHeaders => Formats == null ? Rate.Headers() : FrameLimits.MostHeaders;

    public DecoderSettings Settings()
    {
        DecoderSettings settings = DecoderSettings.ForAir(Rate);
        settings.Guard = Guard;
        settings.MaxDrift = DriftToSearch;
        settings.HearsBothRates = MixesBothRates;
        return settings;
    }

    /// <summary>The frames, in order of their start.</summary>
    /// <exception cref="InputException">The traffic contradicts itself, or no decoder could follow it.</exception>
    public List<Transmission> Draw(Random random) => [.. DrawPacked(random, keepsPayloads: true, report: null)];

    /// <summary>The frames of <see cref="Draw"/>, in a form that has room for millions.</summary>
    internal PackedTransmissions DrawPacked(Random random, bool keepsPayloads, WorkReport? report)
    {
        RequireDrawable();
        var sent = new PackedTransmissions(Math.Max(0, Frames), keepsPayloads);
        while (sent.Count < Frames)
        {
            report?.Invoke(sent.Count, Frames, "frames drawn");
            sent.Add(DrawFrame(random));
        }

        sent.SortByStart();
        return sent;
    }

    /// <summary>Refuses traffic that contradicts itself, or that no decoder could follow.</summary>
    internal void RequireDrawable()
    {
        RequireConsistency();
        if (Orbit != null)
            RequireWithinDecoderLimits(Orbit);
    }

    /// <summary>How far Doppler and drift can have moved a frame by its end.</summary>
    private double LargestShiftHertz()
    {
        int fragments = LongestFrame;
        if (Orbit == null)
            return Math.Max(MaxDrift, MaxRise) * fragments * SlotSeconds;

        // In orbit the largest shift comes with the slowest drift, so the two extremes never add up.
        Uplink lowest = Orbit.Behind;
        return -(lowest.DopplerHertz + lowest.DriftHertzPerSecond * fragments * SlotSeconds);
    }

    private void RequireConsistency()
    {
        if (MixesBothRates && Rate.FastPartner() == Rate)
            throw new InputException($"No faster rate shares a channel with {Rate}.");
        if (Orbit != null && (MaxDrift != 0 || MaxRise != 0))
            throw new InputException("An orbit gives each frame its drift, so a fastest drift cannot be set too.");
        if (MaxPayloadBytes < MinPayloadBytes)
            throw new InputException($"No LoRaWAN payload is shorter than {MinPayloadBytes} bytes.");

        Formats?.RequireSendable([Rate, FastestRate]);

        int fewestSlots = FrameLimits.SlotsBeforePayload(MostHeaders) + LongestFrame + 2;
        if (Slots < fewestSlots)
        {
            throw new InputException(
                $"The longest {FastestRate} frame and its headers do not fit {Slots} slots. "
                    + $"Give {fewestSlots} or more."
            );
        }
    }

    private void RequireWithinDecoderLimits(Orbit orbit)
    {
        if (DriftToSearch > DecoderSettings.DriftLimit)
        {
            double fastestFall = Math.Ceiling(-orbit.Below.DriftHertzPerSecond);
            throw new InputException(
                $"At {orbit.AltitudeKm:N0} km, frequencies fall by up to {fastestFall:N0} Hz/s, "
                    + $"past the decoder's limit of {DecoderSettings.DriftLimit}. Give a higher orbit."
            );
        }

        if (Guard > DecoderSettings.MaxGuard)
        {
            throw new InputException(
                $"A Doppler shift of {LargestShiftHertz():N0} Hz and a frequency error of {MaxOffsetHertz:N0} Hz need "
                    + $"{Guard} guard columns, past the decoder's limit of {DecoderSettings.MaxGuard}. "
                    + "Give a smaller error."
            );
        }
    }

    /// <summary>
    /// Published figures rest on seeds, so the order of the draws is fixed. An option draws only when it is used.
    /// </summary>
    private Transmission DrawFrame(Random random)
    {
        bool isFast = MixesBothRates && random.Next(2) == 1;
        DataRate rate = isFast ? Rate.FastPartner() : Rate;
        (CodeRate codeRate, int headers) = Formats?.Draw(rate, random) ?? (CodeRates.Of(rate), rate.Headers());
        rate = codeRate.DataRateIn(rate) ?? rate;
        byte[] payload = DrawPayload(rate, FrameLimits.MostBytes(codeRate, headers), random);

        RadioSetting? radio = Radios?.Draw(random);
        Layout layout = radio?.Layout ?? Layout.Of(rate);

        int earliestStart = FrameLimits.SlotsBeforePayload(MostHeaders);
        int slotsToStartIn = Slots - earliestStart - PayloadCode.Fragments(codeRate, payload.Length) - 1;
        double start = earliestStart + random.NextDouble() * slotsToStartIn;
        int sequence = random.Next(layout.Sequences);
        int grid = random.Next(layout.Grids);

        double errorHertz = (2 * random.NextDouble() - 1) * MaxOffsetHertz;
        Uplink uplink = Orbit?.Draw(random) ?? new Uplink(DopplerHertz: 0, DrawDrift(random), Gain: 1);
        double transmitPower = Math.Pow(10, random.NextDouble() * PowerSpreadDb / 10);

        double offset = grid + (errorHertz + uplink.DopplerHertz) / ColumnHertz;
        double power = transmitPower * uplink.Gain;
        return new Transmission(rate, start, sequence, offset, uplink.DriftHertzPerSecond, power, payload)
        {
            CodeRate = codeRate,
            Headers = headers,
            Radio = radio,
        };
    }

    private double DrawDrift(Random random) => MaxRise - random.NextDouble() * (MaxRise + MaxDrift);

    private byte[] DrawPayload(DataRate rate, int mostSendable, Random random)
    {
        (int fewest, int most) = Formats?.PayloadBytes
            ?? (MinPayloadBytes, Math.Min(MaxPayloadBytes, PayloadCode.MaxBytes(rate)));
        byte[] payload = new byte[random.Next(fewest, Math.Min(most, mostSendable) + 1)];
        random.NextBytes(payload);
        if (payload.Length < MinPayloadBytes)
            return payload;

        payload[MessageTypeByte] = UnconfirmedUplink;
        payload[FrameControlByte] = 0;
        return payload;
    }
}
