namespace OnboardDecoder.Simulation;

/// <summary>The two LoRaWAN configurations. The value is the code rate in thirds.</summary>
public enum Configuration
{
    /// <summary>Three headers and code rate 1/3.</summary>
    Robust = 1,

    /// <summary>Two headers and code rate 2/3.</summary>
    Fast = 2,
}

/// <summary>The chances that an ordinary gateway receives a header, and enough of a payload, by section 3 of the paper.</summary>
public readonly record struct ReceptionModel(double Header, double Payload)
{
    // The paper's rounded durations, in ms.
    private const double HeaderTime = 233;
    private const double FragmentTime = 102;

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
        double ongoing = (headers * HeaderTime + fragments * FragmentTime) * frames / (FragmentTime * slots);
        double free = Math.Pow(1 - 1.0 / columns, ongoing);
        double headerCollides = 1 - Math.Pow(free, Math.Ceiling(HeaderTime / FragmentTime));
        double payload = 0,
            ways = 1;
        for (
            int clean = fragments;
            clean >= CleanFragmentsNeeded(configuration, fragments);
            ways *= clean-- / (double)(fragments - clean)
        )
        {
            payload += ways * Math.Pow(free, clean) * Math.Pow(1 - free, fragments - clean);
        }

        return new ReceptionModel(1 - Math.Pow(headerCollides, headers), Math.Min(1, payload));
    }

    public static int CleanFragmentsNeeded(Configuration configuration, int fragments) =>
        ((int)configuration * fragments + 2) / 3;
}
