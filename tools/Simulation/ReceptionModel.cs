namespace OnboardDecoder.Simulation;

/// <summary>The two LoRaWAN configurations. The value is the code rate in thirds.</summary>
public enum Configuration
{
    /// <summary>Three headers and code rate 1/3.</summary>
    Robust = 1,

    /// <summary>Two headers and code rate 2/3.</summary>
    Fast = 2,
}

/// <summary>
/// The chances that an ordinary gateway receives a header, and enough of a payload, by section 3 of the paper.
/// </summary>
public readonly record struct ReceptionModel(double Header, double Payload)
{
    // The paper's rounded durations.
    private const double HeaderMs = 233;
    private const double FragmentMs = 102;

    public double Frame => Header * Payload;

    public static ReceptionModel Evaluate(
        Configuration configuration,
        int frames,
        int fragments,
        int slots = 1000,
        int columns = 35
    )
    {
        int headers = configuration == Configuration.Robust ? 3 : 2;
        double frameMs = headers * HeaderMs + fragments * FragmentMs;
        double framesOnAir = frameMs * frames / (FragmentMs * slots);
        double cellIsFree = Math.Pow(1 - 1.0 / columns, framesOnAir);

        double slotsInHeader = Math.Ceiling(HeaderMs / FragmentMs);
        double headerCollides = 1 - Math.Pow(cellIsFree, slotsInHeader);
        double header = 1 - Math.Pow(headerCollides, headers);

        double payload = ChanceOfAtLeast(CleanFragmentsNeeded(configuration, fragments), fragments, cellIsFree);
        return new ReceptionModel(header, payload);
    }

    /// <summary>The code rate's share of the fragments, rounded up.</summary>
    public static int CleanFragmentsNeeded(Configuration configuration, int fragments)
    {
        int thirds = (int)configuration * fragments;
        return (thirds + 2) / 3;
    }

    /// <summary>The upper tail of the binomial distribution.</summary>
    private static double ChanceOfAtLeast(int least, int trials, double chanceOfEach)
    {
        double chance = 0;
        double ways = 1;
        for (int successes = trials; successes >= least; successes--)
        {
            int failures = trials - successes;
            chance += ways * Math.Pow(chanceOfEach, successes) * Math.Pow(1 - chanceOfEach, failures);
            ways *= successes / (double)(failures + 1);
        }

        return Math.Min(1, chance);
    }
}
