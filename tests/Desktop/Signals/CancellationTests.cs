using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

public class CancellationTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void LessThanAThousandthOfACancelledFrameIsLeft(bool hasRealHops)
    {
        var frame = new Transmission(DataRate.DR8, 8.37, 300, 21.77, -280, 1, Scene.Payload(30));
        var scene = new Scene(30, [frame]) { SnrDb = 70, HasRealHops = hasRealHops };
        RecoveredFrame found = Assert.Single(scene.Recover());

        var window = new SubbandWindow(new SubbandPlan(Scene.Placement), scene.Slots);
        var baseband = new Baseband(scene.Recording(), Scene.Placement, Channeliser.SlotsToRemember(scene.Slots));
        var channeliser = new Channeliser(baseband, window, scene.Slots);
        var energy = new EnergyMap(window);
        channeliser.Read();
        channeliser.Split();
        energy.Update();
        new Canceller(new Dehopper(window, Recovery.Settings(Scene.Placement, 300)), energy).Cancel([found]);

        // The splatter of switching lies all over the channel, and is not cancelled. So only the frame's cells count.
        IEnumerable<(float Arrived, float Left)> cells = Enumerable
            .Range(3, 22)
            .SelectMany(slot => energy.Arrived(slot).Zip(energy.Left(slot)));
        (float Arrived, float Left)[] own = [.. cells.Where(cell => cell.Arrived > 0.001 * found.Power)];
        Assert.Equal(hasRealHops, found.HasRealEdges);
        Assert.InRange(own.Sum(cell => cell.Left) / own.Sum(cell => cell.Arrived), 0, 0.001);
        Assert.Equal(70, found.SnrDb, 1.0);
    }

    [Fact]
    public void AFrameThatLiesWhollyUnderAStrongerOneComesToLight()
    {
        var strong = new Transmission(DataRate.DR8, 9, 40, 3.0, -100, 100, Scene.Payload(40, seed: 1));
        var weak = new Transmission(DataRate.DR8, 9.02, 40, 3.1, -100, 1, Scene.Payload(30, seed: 2));
        var scene = new Scene(36, [strong, weak]);

        Assert.Equal(
            strong.Payload,
            Assert.Single((scene with { Reception = Reception.Headerless }).Recover()).Payload
        );
        Assert.Equal(2, scene.AssertAllRight(scene.Recover()).Count);
    }

    [Fact]
    public void InACrowdedOrbitEachStepRecoversMoreAndNothingIsWrong()
    {
        var orbit = new Orbit(550, Orbit.CarrierOf(DataRate.DR8), Orbit.UsualMinElevationDegrees);
        Scene scene = Scene.Of(new AirTraffic(DataRate.DR8, 60, 260) { Orbit = orbit, MixesBothRates = true });
        Mixture recording = Mixture.Of((scene with { SnrDb = 12, HasRealHops = true }).Recording());
        int Recovered(Reception reception) => scene.AssertAllRight(Scene.Recover(recording.Rewound(), reception)).Count;

        int ordinary = Recovered(Reception.Headers);
        Assert.InRange(ordinary, 80, 200);
        Assert.InRange(Recovered(Reception.Headerless), ordinary + 1, 220);
        Assert.InRange(Recovered(Reception.Cancellation), 255, 260);
    }

    [Fact]
    public void FramesAcrossManyWindowsLeaveInOrderAndBeforeTheRecordingEnds()
    {
        Scene scene = Scene.Of(new AirTraffic(DataRate.DR8, 300, 150));
        var recovery = new Recovery(scene.Recording(), Scene.Placement, Recovery.Settings(Scene.Placement, 300));
        List<RecoveredFrame> found = [];
        recovery.Run(frame =>
        {
            Assert.InRange(recovery.Flags.Slots - frame.Seconds / Units.SlotSeconds, 0, WindowSearch.WindowSlots);
            found.Add(frame);
        });

        Assert.Equal(150, scene.AssertAllRight(found).Count);
    }

    [Fact]
    public void SteadyTonesAndBurstsOfNoiseCostNoFrameAndMakeNone()
    {
        Scene scene = Scene.Of(new AirTraffic(DataRate.DR8, 60, 10));
        Mixture recording = Mixture.Of(scene.Recording());
        var random = new Random(3);
        for (int sample = 0; sample < recording.I.Length; sample++)
        {
            recording.Add(sample, 0.5 * Vectors.Turn(0.0413 * sample) + 0.2 * Vectors.Turn(-0.17 * sample));
            if (sample % 250_000 < 10_000)
            {
                recording.Add(
                    sample,
                    4 * new System.Numerics.Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5)
                );
            }
        }

        Assert.Equal(10, scene.AssertAllRight(Scene.Recover(recording)).Count);
    }
}
