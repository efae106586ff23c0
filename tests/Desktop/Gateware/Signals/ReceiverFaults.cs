#nullable enable

namespace OnboardDecoder.Tests;

/// <summary>
/// What the modelled radio adds to the air, laid out as in hal/Gateware/sim/stream_model.h. Amplitudes are shares of a
/// stream of all ones.
/// </summary>
internal readonly record struct ReceiverFaults(
    double NoisePerRootHertz,
    double DcI,
    double DcQ,
    double QGainDecibels,
    double QPhaseDegrees
)
{
    /// <summary>The amplitude that gives the largest sample of 16 bits.</summary>
    public const double FullScale = 0.5;

    /// <summary>
    /// The data sheet's worst mismatch. It gives no figure for DC, so that is a generous guess. Round values would lock
    /// a modulator that has no noise into a short cycle.
    /// </summary>
    public static ReceiverFaults Worst => new(0, DcI: 0.0413, DcQ: -0.0287, QGainDecibels: -1, QPhaseDegrees: 3);

    /// <summary>Adds noise whose power in one column lies so far below that of a signal.</summary>
    public ReceiverFaults WithNoiseBelow(double amplitude, double decibels) =>
        this with
        {
            NoisePerRootHertz = amplitude * Math.Pow(10, -decibels / 20) / Math.Sqrt(Units.ColumnHertz),
        };
}
