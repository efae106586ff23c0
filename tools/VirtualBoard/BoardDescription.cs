using OnboardDecoder.Firmware;

namespace OnboardDecoder.VirtualBoard;

/// <summary>The presets of hal/Esp32/Board.cs that a virtual board can be.</summary>
internal enum BoardPreset
{
    Standard,
    Orbit,
}

/// <summary>What a virtual board is like: its memory, its link and its speed.</summary>
internal sealed record BoardDescription
{
    /// <summary>The speed of both presets' UART.</summary>
    public const int PresetBaud = 460_800;

    // These repeat hal/Esp32/Board.cs, which only the device code may refer to. A test holds the two together.
    private const int OrbitGuardColumns = 44;
    private const int OrbitDriftHertzPerSecond = 300;

    /// <summary>The preset whose memory it has, or null for memory that holds any settings.</summary>
    public BoardPreset? Preset { get; init; }

    public int Channels { get; init; } = 1;

    /// <summary>The speed of its UART, or null for one that takes no time.</summary>
    public int? Baud { get; init; }

    /// <summary>The IL instructions that it executes in a slot, or null for the desktop's own speed.</summary>
    public int? InstructionsPerSlot { get; init; }

    /// <summary>The share of the link's bytes, in each direction, that are lost or damaged.</summary>
    public double FaultRate { get; init; }

    public int Seed { get; init; }

    /// <summary>
    /// Its concentrator, which serves any width, and has a healthy radio for the firmware to tune. A virtual board
    /// leaves out the time of booting, so the radio's first start costs it no rows of its matrix.
    /// </summary>
    public EmulatedConcentrator NewConcentrator() =>
        new(Channels)
        {
            Bridge = new EmulatedRadioBridge { Radio = new EmulatedRadio(), IsLeavingOutBoot = true },
        };

    /// <summary>What the preset boots into.</summary>
    public DecoderSettings SettingsAtBoot()
    {
        DecoderSettings settings = DecoderSettings.ForAir(DataRate.DR8);
        if (Preset == BoardPreset.Orbit)
        {
            settings.HearsBothRates = true;
            settings.Guard = OrbitGuardColumns;
            settings.MaxDrift = OrbitDriftHertzPerSecond;
        }

        return settings;
    }

    public MemoryPlan PlanMemory()
    {
        var plan = new BootPlan(SettingsAtBoot()) { Channels = Channels };
        if (Preset == null)
        {
            IEnumerable<DataRate> everyRate = Enum.GetValues<DataRate>().Where(rate => rate.IsReal());
            plan.SwitchableDataRates = [.. everyRate.Select(rate => (int)rate)];
            plan.CanPruneSlottedFrames = true;
            plan.WidestGuard = DecoderSettings.MaxGuard;
        }

        return plan.Memory();
    }
}
