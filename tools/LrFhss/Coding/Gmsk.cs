namespace OnboardDecoder.Signals;

/// <summary>LR-FHSS's modulation, GMSK at BT 1: each bit moves the phase smoothly by a quarter of a turn.</summary>
internal static class Gmsk
{
    /// <summary>The phase is worked out at so many points in each bit, and is linear between them.</summary>
    public const int StepsPerBit = 16;

    public const double TurnsPerBit = 0.25;

    // A bit's pulse begins half a bit before the bit does, and ends half a bit after it.
    private const int LeadSteps = StepsPerBit / 2;
    private const int PulseSteps = StepsPerBit + 2 * LeadSteps;

    private static readonly double[] Pulse = MakePulse();
    private static readonly double[] SharesBefore = [.. Pulse.Select((_, step) => Pulse[..step].Sum())];

    /// <summary>Fills <paramref name="advances"/> with the turns that the bits add to the phase in each step.</summary>
    public static void Modulate(ReadOnlySpan<bool> bits, Span<double> advances)
    {
        advances.Clear();
        for (int bit = 0; bit < bits.Length; bit++)
        {
            double turns = bits[bit] ? TurnsPerBit : -TurnsPerBit;
            for (int tap = 0; tap < PulseSteps; tap++)
            {
                int step = bit * StepsPerBit - LeadSteps + tap;
                if (step >= 0 && step < advances.Length)
                    advances[step] += turns * Pulse[tap];
            }
        }
    }

    /// <summary>The share of a bit's advance that the phase has made, so many bits after that bit began.</summary>
    public static double ShareAdvanced(double bits)
    {
        double steps = Math.Clamp(bits * StepsPerBit + LeadSteps, 0, PulseSteps);
        int wholeSteps = Math.Min((int)steps, PulseSteps - 1);
        return SharesBefore[wholeSteps] + Pulse[wholeSteps] * (steps - wholeSteps);
    }

    /// <summary>Each step's share of one bit's advance: a rectangle of one bit, smoothed by a Gaussian.</summary>
    private static double[] MakePulse()
    {
        double deviationSteps = Math.Sqrt(Math.Log(2)) / Math.Tau * StepsPerBit;
        double[] pulse = new double[PulseSteps];
        for (int tap = 0; tap < PulseSteps; tap++)
        {
            for (int stepInBit = 0; stepInBit < StepsPerBit; stepInBit++)
            {
                double deviations = (tap - LeadSteps - stepInBit) / deviationSteps;
                pulse[tap] += Math.Exp(-Math.Pow(deviations, 2) / 2);
            }
        }

        double sum = pulse.Sum();
        return [.. pulse.Select(share => share / sum)];
    }
}
