using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Signals;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Harness;

/// <summary>The part of simulate that describes real air's transmitters, and the orbit that hears them.</summary>
internal sealed class TrafficOptions(Verb verb)
{
    // Low Earth orbit. Higher up, the Earth's rotation could no longer be left out.
    private const double LowestOrbitKm = 160;
    private const double HighestOrbitKm = 2000;

    private const int MaxOffsetHertz = 60_000;
    private const double MaxPowerSpreadDb = 60;

    private readonly Option<double?> _altitude = verb.Number(
        "--altitude",
        "Real air: the height of a circular orbit in km, which gives each frame its Doppler, drift and path loss.",
        LowestOrbitKm,
        HighestOrbitKm
    );

    private readonly Option<double?> _minElevation = verb.Number<double>(
        "--min-elevation",
        "With --altitude: devices lie wherever the satellite is at least so many degrees above the horizon.",
        0,
        90,
        Orbit.UsualMinElevationDegrees
    );

    private readonly Option<int?> _maxOffset = verb.Number(
        "--max-offset",
        "Real air: the largest frequency error in Hz. The default is 1,700. "
            + "--altitude adds its Doppler shift to this.",
        0,
        MaxOffsetHertz
    );

    private readonly Option<int?> _maxDrift = verb.Number(
        "--max-drift",
        "Real air, without --altitude: the fastest fall of frequency in Hz/s. Low orbit gives 300.",
        0,
        DecoderSettings.DriftLimit
    );

    private readonly Option<int?> _maxRise = verb.Number(
        "--max-rise",
        "Real air, without --altitude: the fastest rise of frequency in Hz/s, as a warming crystal may give.",
        0,
        DecoderSettings.DriftLimit
    );

    private readonly Option<double?> _powerSpread = verb.Number(
        "--power-spread",
        "Real air: dB from the weakest transmitter to the strongest. The default is 6. --altitude adds path loss.",
        0.0,
        MaxPowerSpreadDb
    );

    private readonly Option<int?> _maxPayload = verb.Number(
        "--max-payload",
        "Real air: bytes in the longest payload. The default, and the limit, is the most that a frame's rate allows.",
        AirTraffic.MinPayloadBytes,
        PayloadCode.MaxBytes(DataRate.DR6)
    );

    private readonly FormatOptions _formats = new(verb);

    public Option[] All =>
        [_altitude, _minElevation, _maxOffset, _maxDrift, _maxRise, _powerSpread, _maxPayload, .. _formats.All];

    public AirTraffic Read(ParseResult parsed, RateChoice rates, int slots, int frames)
    {
        if (_formats.GivesLengths(parsed))
            Verb.Refuse(parsed, "does not go with --payload-bytes, which gives the lengths itself.", _maxPayload);

        var usual = new AirTraffic(rates.Rate, slots, frames);
        return usual with
        {
            Formats = _formats.Read(parsed),
            MixesBothRates = rates.IsPair,
            Orbit = ReadOrbit(parsed, rates.Rate),
            MaxOffsetHertz = parsed.GetValue(_maxOffset) ?? usual.MaxOffsetHertz,
            MaxDrift = parsed.GetValue(_maxDrift) ?? usual.MaxDrift,
            MaxRise = parsed.GetValue(_maxRise) ?? usual.MaxRise,
            PowerSpreadDb = parsed.GetValue(_powerSpread) ?? usual.PowerSpreadDb,
            MaxPayloadBytes = parsed.GetValue(_maxPayload) ?? usual.MaxPayloadBytes,
        };
    }

    private Orbit? ReadOrbit(ParseResult parsed, DataRate rate)
    {
        if (parsed.GetValue(_altitude) is not double altitudeKm)
        {
            Verb.Refuse(parsed, "goes with --altitude.", _minElevation);
            return null;
        }

        Verb.Refuse(parsed, "does not go with --altitude, which gives each frame its drift.", _maxDrift, _maxRise);
        return new Orbit(altitudeKm, Orbit.CarrierOf(rate), parsed.GetValue(_minElevation)!.Value);
    }
}
