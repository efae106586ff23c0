namespace OnboardDecoder.VirtualBoard;

/// <summary>
/// An SX1257's registers, oscillator and synthesiser, none of which takes time. Its numbers are the data sheet's, and
/// are not shared with the firmware's driver, so that each checks the other.
/// </summary>
internal sealed class EmulatedRadio
{
    private const int Mode = 0x00;
    private const int FrequencyHigh = 0x01;
    private const int FrequencyMiddle = 0x02;
    private const int FrequencyLow = 0x03;
    private const int Gain = 0x0C;
    private const int ClockSelect = 0x10;
    private const int Status = 0x11;
    private const int WriteBit = 0x80;

    // Bits of those registers.
    private const int Standby = 0x01;
    private const int Receive = 0x02;
    private const int ClockOut = 0x02;
    private const int Locked = 0x02;

    private const int StepsInCrystalFrequency = 1 << 19;
    private const double LowestHertz = 862e6;
    private const double HighestHertz = 1020e6;

    // What the first amplifier gives at each of its settings, in dB above its least. Two settings are not used.
    private static readonly int[] AmplifierDecibels = [-1000, 48, 42, 36, 24, 12, 0, -1000];

    private readonly byte[] _registers = new byte[WriteBit];
    private int _frequencySteps;

    public int CrystalMegahertz { get; init; } = 36;

    /// <summary>A fault, which lasts until it is cleared.</summary>
    public bool CrystalIsDead { get; set; }

    /// <summary>A fault, which lasts until it is cleared.</summary>
    public bool CannotLock { get; set; }

    /// <summary>A fault, which lasts until it is cleared.</summary>
    public bool IgnoresWrites { get; set; }

    /// <summary>Whether the signal is too strong for the samples.</summary>
    public bool IsClipping { get; set; }

    public double TuningHertz => _frequencySteps * (CrystalMegahertz * 1e6) / StepsInCrystalFrequency;

    /// <summary>The gain of both amplifiers together, in dB above the least.</summary>
    public int GainDecibels => AmplifierDecibels[_registers[Gain] >> 5] + 2 * (_registers[Gain] >> 1 & 0xF);

    /// <summary>The frequency at its clock pin.</summary>
    public int Megahertz => Oscillates && (_registers[ClockSelect] & ClockOut) != 0 ? CrystalMegahertz : 0;

    public bool IsLocked =>
        Oscillates
        && (_registers[Mode] & Receive) != 0
        && TuningHertz is >= LowestHertz and <= HighestHertz
        && !CannotLock;

    private bool Oscillates => (_registers[Mode] & Standby) != 0 && !CrystalIsDead;

    /// <summary>What the reset pin or a dip in the supply does. The radio is then asleep.</summary>
    public void Reset()
    {
        Array.Clear(_registers);
        _frequencySteps = 0;
    }

    /// <summary>One SPI frame of two bytes. Returns what the register held before it.</summary>
    public int Exchange(int access, int value)
    {
        int register = access & ~WriteBit;
        if (register == Status)
            return IsLocked ? Locked : 0;

        int before = _registers[register];
        if (access == register || IgnoresWrites)
            return before;

        // A new frequency counts only once its lowest byte is written.
        _registers[register] = (byte)value;
        if (register == FrequencyLow)
            _frequencySteps = _registers[FrequencyHigh] << 16 | _registers[FrequencyMiddle] << 8 | value;
        return before;
    }
}
