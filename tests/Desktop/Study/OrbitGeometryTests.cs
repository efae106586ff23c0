namespace OnboardDecoder.Tests;

public class OrbitGeometryTests
{
    private static readonly Orbit Low = new(AltitudeKm: 550, CarrierHertz: 868e6);

    [Fact]
    public void TheDeviceBelowDriftsFastestAndTheOneBehindIsShiftedMost()
    {
        Assert.Equal(0, Low.Below.DopplerHertz, tolerance: 1e-6);
        Assert.Equal(-279, Low.Below.DriftHertzPerSecond, tolerance: 1.0);
        Assert.Equal(-19_540, Low.Behind.DopplerHertz, tolerance: 10.0);
        Assert.Equal(-12, Low.Behind.DriftHertzPerSecond, tolerance: 1.0);
    }

    [Fact]
    public void PathLossFollowsTheSquareOfTheRange()
    {
        const double RangeAt15DegreesKm = 1518;
        Assert.Equal(1, Low.Behind.Gain, tolerance: 1e-9);
        Assert.Equal(Math.Pow(RangeAt15DegreesKm / 550, 2), Low.Below.Gain, tolerance: 0.01);
    }

    [Theory]
    [InlineData(0.1, 0)]
    [InlineData(0.05, 1)]
    [InlineData(0.2, 2.5)]
    public void ShiftAndDriftAreThoseOfASatelliteMovedStepByStep(double centralAngle, double bearing)
    {
        const double StepSeconds = 0.1;
        const double WavelengthKm = 299_792.458 / 868e6;
        double before = RangeKm(centralAngle, bearing, -StepSeconds);
        double now = RangeKm(centralAngle, bearing, 0);
        double after = RangeKm(centralAngle, bearing, StepSeconds);
        double speed = (after - before) / (2 * StepSeconds);
        double acceleration = (after - 2 * now + before) / (StepSeconds * StepSeconds);

        Uplink uplink = Low.UplinkFrom(centralAngle, bearing);

        Assert.Equal(-speed / WavelengthKm, uplink.DopplerHertz, tolerance: 1.0);
        Assert.Equal(-acceleration / WavelengthKm, uplink.DriftHertzPerSecond, tolerance: 0.1);
    }

    [Fact]
    public void AQuarterOfTheDevicesLieWithinHalfTheFootprintsRadiusAndHalfLieAhead()
    {
        const int Devices = 20_000;
        var random = new Random(1);
        Uplink[] uplinks = [.. Enumerable.Range(0, Devices).Select(_ => Low.Draw(random))];
        double gainHalfWayOut = Low.UplinkFrom(Low.FootprintRadians / 2, bearing: 0).Gain;

        Assert.Equal(0.25, (double)uplinks.Count(uplink => uplink.Gain > gainHalfWayOut) / Devices, tolerance: 0.01);
        Assert.Equal(0.5, (double)uplinks.Count(uplink => uplink.DopplerHertz > 0) / Devices, tolerance: 0.01);
    }

    [Theory]
    [InlineData(DataRate.DR8, 550, 15, 44, 300)]
    [InlineData(DataRate.DR5, 550, 15, 46, 300)]
    [InlineData(DataRate.DR10, 300, 0, 48, 600)]
    [InlineData(DataRate.DR8, 1200, 60, 23, 150)]
    [InlineData(DataRate.DR8, 550, 90, 6, 300)]
    public void TheSettingsHoldEveryFrameToItsEnd(DataRate rate, int altitudeKm, int degrees, int guard, int maxDrift)
    {
        var traffic = new AirTraffic(rate, Slots: 100, Frames: 5000)
        {
            Orbit = new Orbit(altitudeKm, Orbit.CarrierOf(rate), degrees),
        };
        DecoderSettings settings = traffic.Settings();

        Assert.Equal((guard, maxDrift), (settings.Guard, settings.MaxDrift));
        Assert.All(traffic.Draw(new Random(1)), frame =>
        {
            Assert.InRange(frame.Offset, -guard, rate.Grids() - 1 + guard);
            Assert.InRange(frame.OffsetAt(frame.Fragments - 1, frame.Fragments), -guard, frame.Offset);
            Assert.InRange(frame.Drift, -maxDrift, 0);
        });
    }

    [Fact]
    public void TheBusyStandardPassFillsAThirdOfTheChannelsMiddle()
    {
        const int Margin = 80;
        Pass pass = StandardPasses.Orbit(framesPerSlot: 2);
        bool[] middle =
        [
            .. from slot in Enumerable.Range(Margin, pass.Matrix.Slots - 2 * Margin)
            from column in Enumerable.Range(Margin, pass.Matrix.Columns - 2 * Margin)
            select pass.Matrix[slot, column],
        ];

        Assert.Equal(800, pass.Truth.Count);
        Assert.InRange(middle.Average(isBusy => isBusy ? 1.0 : 0.0), 0.33, 0.38);
    }

    [Theory]
    [InlineData(false, 0, 0)]
    [InlineData(true, 360, 440)]
    public void TheStandardPassMixesRatesOnlyWhenAsked(bool bothRates, int fewestFast, int mostFast)
    {
        Pass pass = StandardPasses.Orbit(framesPerSlot: 2, bothRates);

        Assert.True(pass.Settings.IsValid());
        Assert.Equal((44, 300, bothRates), (pass.Settings.Guard, pass.Settings.MaxDrift, pass.Settings.HearsBothRates));
        Assert.InRange(pass.Truth.Count(frame => frame.DataRate == 9), fewestFast, mostFast);
    }

    [Fact]
    public void TrafficThatContradictsItselfIsRefused()
    {
        var traffic = new AirTraffic(DataRate.DR9, Slots: 100, Frames: 1);
        AirTraffic[] contradictions =
        [
            traffic with
            {
                MixesBothRates = true,
            },
            traffic with
            {
                Orbit = Low,
                MaxDrift = 100,
            },
            traffic with
            {
                MaxPayloadBytes = 11,
            },
        ];

        Assert.All(contradictions, wrong => Assert.Throws<InputException>(() => wrong.Draw(new Random(1))));
    }

    /// <summary>The plain twin: two points in space. The satellite starts on the z axis, and flies towards x.</summary>
    private static double RangeKm(double centralAngle, double bearing, double seconds)
    {
        const double EarthKm = 6371;
        const double OrbitKm = EarthKm + 550;
        const double PeriodSeconds = 5730.1;
        double flown = Math.Tau * seconds / PeriodSeconds;
        double x = EarthKm * Math.Sin(centralAngle) * Math.Cos(bearing) - OrbitKm * Math.Sin(flown);
        double y = EarthKm * Math.Sin(centralAngle) * Math.Sin(bearing);
        double z = EarthKm * Math.Cos(centralAngle) - OrbitKm * Math.Cos(flown);
        return Math.Sqrt(x * x + y * y + z * z);
    }
}
