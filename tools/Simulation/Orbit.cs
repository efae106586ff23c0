using OnboardDecoder.Firmware;

namespace OnboardDecoder.Simulation;

/// <summary>What the satellite's motion and distance do to one device's signal.</summary>
/// <param name="DopplerHertz">Positive while the satellite approaches.</param>
/// <param name="DriftHertzPerSecond">The Doppler shift's rate of change, which is negative.</param>
/// <param name="Gain">Power relative to the same device's at the footprint's edge, by free-space path loss.</param>
public readonly record struct Uplink(double DopplerHertz, double DriftHertzPerSecond, double Gain);

/// <summary>
/// A circular orbit over a round Earth that does not turn. Its footprint is the ground from which the satellite stands
/// at least <paramref name="MinElevationDegrees"/> above the horizon.
/// </summary>
public sealed record Orbit(
    double AltitudeKm,
    double CarrierHertz,
    double MinElevationDegrees = Orbit.UsualMinElevationDegrees
)
{
    public const double UsualMinElevationDegrees = 15;

    private const double EuropeanCarrierHertz = 868e6;
    private const double AmericanCarrierHertz = 915e6;

    private const double EarthRadiusKm = 6371;
    private const double EarthGravityKm3PerSecond2 = 398_600.4418;
    private const double LightKmPerSecond = 299_792.458;

    /// <summary>The angle at the Earth's centre from the footprint's middle to its edge.</summary>
    public double FootprintRadians
    {
        get
        {
            double elevation = double.DegreesToRadians(MinElevationDegrees);
            return Math.Acos(EarthRadiusKm / RadiusKm * Math.Cos(elevation)) - elevation;
        }
    }

    /// <summary>The device right below the satellite, which is the strongest and drifts fastest.</summary>
    public Uplink Below => UplinkFrom(centralAngle: 0, bearing: 0);

    /// <summary>The device that the satellite is about to leave, whose Doppler shift is the furthest down.</summary>
    public Uplink Behind => UplinkFrom(FootprintRadians, bearing: Math.PI);

    private double RadiusKm => EarthRadiusKm + AltitudeKm;

    private double RadiansPerSecond => Math.Sqrt(EarthGravityKm3PerSecond2 / Math.Pow(RadiusKm, 3));

    /// <summary>The band of the region that uses a data rate. Australia shares America's.</summary>
    public static double CarrierOf(DataRate rate) => rate <= DataRate.DR7 ? AmericanCarrierHertz : EuropeanCarrierHertz;

    /// <summary>The uplink of a device whose place is uniform over the footprint's area.</summary>
    public Uplink Draw(Random random)
    {
        // The area of a sphere's cap is proportional to one less the cosine of its angle.
        double wholeCap = 1 - Math.Cos(FootprintRadians);
        double centralAngle = Math.Acos(1 - random.NextDouble() * wholeCap);
        double bearing = random.NextDouble() * Math.Tau;
        return UplinkFrom(centralAngle, bearing);
    }

    /// <param name="centralAngle">Radians at the Earth's centre, between the device and the satellite.</param>
    /// <param name="bearing">Radians from the direction of flight to the device, seen from above.</param>
    public Uplink UplinkFrom(double centralAngle, double bearing)
    {
        // The device's place along the satellite's upward and forward directions, which turn with the orbit.
        double upKm = EarthRadiusKm * Math.Cos(centralAngle);
        double aheadKm = EarthRadiusKm * Math.Sin(centralAngle) * Math.Cos(bearing);

        // The law of cosines gives the range. Its first two derivatives give the shift and the drift.
        double rangeKm = RangeKm(centralAngle);
        double orbitalSpeed = RadiusKm * RadiansPerSecond;
        double rangeRate = -orbitalSpeed * aheadKm / rangeKm;
        double rangeAcceleration = (orbitalSpeed * RadiansPerSecond * upKm - rangeRate * rangeRate) / rangeKm;

        double wavelengthKm = LightKmPerSecond / CarrierHertz;
        double gain = Math.Pow(RangeKm(FootprintRadians) / rangeKm, 2);
        return new Uplink(-rangeRate / wavelengthKm, -rangeAcceleration / wavelengthKm, gain);
    }

    private double RangeKm(double centralAngle)
    {
        double squares = EarthRadiusKm * EarthRadiusKm + RadiusKm * RadiusKm;
        return Math.Sqrt(squares - 2 * EarthRadiusKm * RadiusKm * Math.Cos(centralAngle));
    }
}
