namespace OnboardDecoder.Hal.Esp32;

/// <summary>
/// The board file: everything that depends on how a board is wired and used. Edit it, and build a new image.
/// obdec image's options can also choose the settings at boot, the tuning, the baud rate, the channels and the sleep.
/// </summary>
public sealed class Board
{
    /// <summary>What this build is for. obdec flash reads it from the image, to choose the address.</summary>
#if STAND_INS
    public const string BuildMark = "OnboardDecoder built on stand-ins, not for flashing.";
#elif ESP32_S3
    public const string BuildMark = "OnboardDecoder built for Esp32S3.";
#else
    public const string BuildMark = "OnboardDecoder built for Esp32.";
#endif

    /// <summary>The preset that this build boots into. It is printed at boot.</summary>
#if PRESET_ORBIT
    public const string PresetMark = "Preset: orbit.";
#elif PRESET_STANDARD
    public const string PresetMark = "Preset: standard.";
#else
#error BoardPreset must be Standard or Orbit.
#endif

    // From 550 km at 868 MHz, Doppler and a transmitter's own error shift a frame by up to 21.3 kHz, or 44 columns.
    private const int OrbitGuardColumns = 44;
    private const int OrbitDriftHertzPerSecond = 300;

    /// <summary>The LoRaWAN data rate at boot, 5 to 11.</summary>
    public int DataRate { get; set; } = 8;

    /// <summary>Real air: whether the fast rate of the same channel is heard too at boot, as DR9 is with DR8.</summary>
    public bool HearsBothRates { get; set; }

    /// <summary>0 to boot into real air, or a frame length to boot into the paper's slotted model.</summary>
    public int Fragments { get; set; }

    /// <summary>
    /// Real air: guard columns on each side, at boot and at most. Each 8 more cost about as much as the first 4.
    /// </summary>
    public int Guard { get; set; } = 4;

    /// <summary>Real air: the fastest fall of frequency at boot, in Hz/s.</summary>
    public int MaxDrift { get; set; }

    /// <summary>
    /// Every setting at boot, as the words of a Configure telecommand, or null to boot into the properties above.
    /// <see cref="Guard"/> still says how much memory is taken.
    /// </summary>
    public ushort[]? SettingsWords { get; set; }

    /// <summary>The data rates that a telecommand can switch to. Memory for the largest is taken at boot.</summary>
    public int[] SwitchableDataRates { get; set; } = [8, 9];

    /// <summary>
    /// Whether memory is also taken for pruning slotted frames, which needs a byte for each cell of 100 slots.
    /// </summary>
    public bool CanPruneSlottedFrames { get; set; }

    /// <summary>Concentrator channels to decode, 1 to 8.</summary>
    public int Channels { get; set; } = 1;

    /// <summary>The low-power mode's longest sleep at boot, in slots, or 0 never to sleep.</summary>
    public int SleepSlots { get; set; }

    /// <summary>
    /// The heap that the firmware takes, and then what each smaller plan that it can fall back to takes. obdec image
    /// counts these. Without them, the firmware finds out by trying.
    /// </summary>
    public int[] CountedBytes { get; set; } = new int[0];

    /// <summary>The channel's centre at boot, for a concentrator whose radio the firmware tunes.</summary>
    public int FrequencyHertz { get; set; } = 868_100_000;

    /// <summary>That radio's gain at boot: an even number of dB above its least, up to 78.</summary>
    public int GainDecibels { get; set; } = 78;

    /// <summary>The UART's speed.</summary>
    public int BaudRate { get; set; } = 460_800;

    /// <summary>The SPI clock.</summary>
    public int SpiHertz { get; set; } = 2_000_000;

    /// <summary>GPIO of the SPI clock.</summary>
    public int ClockPin { get; set; }

    /// <summary>GPIO of the data to the concentrator.</summary>
    public int MosiPin { get; set; }

    /// <summary>GPIO of the data from the concentrator.</summary>
    public int MisoPin { get; set; }

    /// <summary>GPIO of the chip select, active low.</summary>
    public int SelectPin { get; set; }

    /// <summary>GPIO of the data to the host.</summary>
    public int TxPin { get; set; }

    /// <summary>GPIO of the data from the host.</summary>
    public int RxPin { get; set; }

    /// <summary>GPIO that is high while a slot is being worked on.</summary>
    public int MarkerPin { get; set; }

    /// <summary>GPIO to the external watchdog's input.</summary>
    public int WatchdogPin { get; set; }

    /// <summary>The chip, the preset and the choices that this build was made for.</summary>
    public static Board Current()
    {
#if ESP32_S3
        Board board = ForEsp32S3();
#else
        Board board = ForEsp32();
#endif
#if PRESET_ORBIT
        board.UseOrbitPreset();
#endif
#if BOOT_CHOICES
        // obdec image writes this class from its options.
        BootChoices.ApplyTo(board);
#endif
        return board;
    }

    /// <summary>
    /// The classic ESP32. Keep off the flash pins 6 to 11, the PSRAM pins 16 and 17, and the strapping pins 0, 2, 5, 12
    /// and 15.
    /// </summary>
    public static Board ForEsp32() =>
        new()
        {
            ClockPin = 18,
            MosiPin = 23,
            MisoPin = 19,
            SelectPin = 21,
            TxPin = 26,
            RxPin = 27,
            MarkerPin = 32,
            WatchdogPin = 33,
        };

    /// <summary>
    /// The ESP32-S3. Keep off the flash and PSRAM pins 26 to 37, USB on 19 and 20, and the strapping pins 0, 3, 45 and
    /// 46.
    /// </summary>
    public static Board ForEsp32S3() =>
        new()
        {
            ClockPin = 12,
            MosiPin = 11,
            MisoPin = 13,
            SelectPin = 10,
            TxPin = 17,
            RxPin = 18,
            MarkerPin = 4,
            WatchdogPin = 5,
        };

    /// <summary>Boots into real air as low orbit hears it: DR8 and DR9 together, under Doppler.</summary>
    public void UseOrbitPreset()
    {
        DataRate = 8;
        HearsBothRates = true;
        Fragments = 0;
        Guard = OrbitGuardColumns;
        MaxDrift = OrbitDriftHertzPerSecond;
    }
}
