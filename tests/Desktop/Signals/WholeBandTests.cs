using System.Numerics;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

/// <summary>Holds the front end's tuned loops against their definitions, and the band against its limits.</summary>
public class WholeBandTests
{
    private const int Slots = 3;

    [Theory]
    [InlineData(64)]
    [InlineData(128)]
    [InlineData(512)]
    public void EachLaneOfTheTransformEqualsThePlainSum(int size)
    {
        var random = new Random(size);
        Vector<float> Draw() => new([.. Enumerable.Range(0, ComplexLanes.Count).Select(_ => random.NextSingle())]);
        ComplexLanes[] inputs = [.. Enumerable.Range(0, size).Select(_ => new ComplexLanes(Draw(), Draw()))];
        ComplexLanes[] bins = [.. inputs];
        var transform = new LaneTransform(size);
        transform.Forward(bins);

        for (int bin = -size / 2; bin < size / 2; bin++)
        {
            int lane = Math.Abs(bin) % ComplexLanes.Count;
            Complex InLane(ComplexLanes values) => new(values.I[lane], values.Q[lane]);
            Complex sum = 0;
            for (int index = 0; index < size; index++)
                sum += InLane(inputs[index]) * Vectors.Turn(-(double)bin * index / size);
            AssertNear(sum, InLane(bins[transform.PlaceOf(bin)]), 1e-3);
        }
    }

    [Theory]
    [InlineData(62_500)]
    [InlineData(125_000)]
    public void TheFilterBankEqualsTuningAndFilteringEachSubbandByItself(double sampleRate)
    {
        SubbandFrontEnd front = Filled(Noise(sampleRate));
        int samplesPerBit = front.Baseband.Band.SamplesPerBit;
        float[] filter = SubbandPlan.Filter(samplesPerBit);
        float[] i = new float[filter.Length];
        float[] q = new float[filter.Length];
        for (int sample = 0; sample < Slots * Signal.SamplesPerSlot; sample += 13)
        {
            int subband = sample % front.Window.Plan.Count;
            int first = sample * samplesPerBit / Signal.SamplesPerBit - filter.Length / 2;
            front.Baseband.Copy(first, i, q);

            double turnsPerInput = -front.Window.Plan.Hertz(subband) / sampleRate;
            Complex sum = 0;
            for (int tap = 0; tap < filter.Length; tap++)
                sum += filter[tap] * new Complex(i[tap], q[tap]) * Vectors.Turn(turnsPerInput * (first + tap));
            AssertNear(sum, front.Window.Read(subband, sample, count: 1)[0], 1e-5);
        }
    }

    [Theory]
    [InlineData(Signal.SamplesPerSlot)]
    [InlineData(37)]
    public void TheMeterEqualsFilteringEachColumnByItself(int samples)
    {
        const int Subband = 20;
        const int First = 150;
        SubbandWindow window = Filled(Noise(62_500)).Window;
        float[] powers = new float[window.Plan.Columns];
        new ColumnMeter(window, samples).Measure(Subband, First, powers);

        Signal whole = window.Read(Subband, first: 0, Slots * Signal.SamplesPerSlot);
        for (int above = 0; above < SubbandPlan.ColumnsPerSubband; above++)
        {
            Signal column = whole.Filtered(new TunedFilter(ColumnMeter.Filter, above * Units.ColumnHertz));
            float expected = column.Energy(First, samples) / samples;
            Assert.Equal(1, powers[window.Plan.FirstColumn(Subband) + above] / expected, 1e-4);
        }
    }

    [Theory]
    [InlineData(48_000, -23_000)]
    [InlineData(250_000, 124_000)]
    [InlineData(1_024_000, -510_000)]
    [InlineData(1_234_567, 300_100)]
    [InlineData(2_400_000, 1_198_000)]
    public void AToneAnywhereInTheRecordingReachesItsSubbandAndNoOther(double sampleRate, double hertz)
    {
        var tone = new Formula(sampleRate, sample => Vectors.Turn(hertz * sample / sampleRate));
        SubbandFrontEnd front = Filled(tone);
        SubbandPlan plan = front.Window.Plan;

        int subband = plan.Nearest(hertz);
        Signal heard = front.Window.Read(subband, Signal.SamplesPerSlot, Signal.SamplesPerSlot);
        for (int index = 0; index < heard.Length; index++)
        {
            double seconds = (Signal.SamplesPerSlot + index) / Signal.SampleRate;
            AssertNear(Vectors.Turn((hertz - plan.Hertz(subband)) * seconds), heard[index], 0.005);
        }

        // The ends of the band are neighbours in a sampled signal, and what is left of DC lies at its middle.
        bool IsFar(int column) =>
            Math.Abs(column - plan.ColumnAt(hertz)) is int gap && gap > 4 && gap < plan.Columns - 4;
        Assert.InRange(front.Energy.Left(1).Where((_, column) => IsFar(column)).Max(), 0, 1e-5);
    }

    [Theory]
    [InlineData(2_400_000)]
    [InlineData(3_456_789)]
    public void ResamplingInRunsEqualsResamplingOneSampleAtATime(double sampleRate)
    {
        const int Samples = 200_000;
        Resampler NewResampler() => new(Noise(sampleRate), 4e6, passHertz: sampleRate / 2, keepsImages: true);
        float[] i = new float[Samples];
        float[] q = new float[Samples];
        NewResampler().Read(i, q);

        // The two round their times differently, by up to a thousandth of a sample.
        Resampler singly = NewResampler();
        float[] oneI = new float[1];
        float[] oneQ = new float[1];
        for (int sample = 0; sample < Samples; sample++)
        {
            singly.Read(oneI, oneQ);
            AssertNear(new Complex(oneI[0], oneQ[0]), new Complex(i[sample], q[sample]), 0.003);
        }
    }

    [Fact]
    public void FramesOfOneDecibelAreFoundInAWholeBandAsInTheirChannel()
    {
        Scene scene = Scene.Of(new AirTraffic(DataRate.DR8, Slots: 60, Frames: 20) { PowerSpreadDb = 0 }) with
        {
            SnrDb = 1,
        };
        Band band = Band.Whole(Scene.SampleRate, swapIq: false, "test");
        var recovery = new Recovery(scene.Recording(), band, Recovery.Settings(Scene.Placement, maxDrift: 300))
        {
            HearsAnyChannel = true,
            Reception = Reception.Headers,
        };
        List<RecoveredFrame> inBand = [];
        recovery.Run(inBand.Add);

        List<RecoveredFrame> inChannel = Scene.Recover(scene.Recording(), Reception.Headers);
        Assert.InRange(inChannel.Count, 15, 20);
        Assert.Equal(inChannel.Select(frame => frame.Payload), inBand.Select(frame => frame.Payload));
    }

    [Fact]
    public void ARecordingPastTheLimitIsRefusedWithTheWaysRoundIt()
    {
        InputException refusal = Assert.Throws<InputException>(() => Band.Whole(20e6, swapIq: false, "wide.cs8"));
        Assert.Contains("wide.cs8", refusal.Message);
        Assert.Contains("--data-rate", refusal.Message);
        Assert.Contains("--channel-offset", refusal.Message);
        Assert.Throws<InputException>(() => Band.Whole(20e6, swapIq: false, "wide.cs8", channelOffsetHertz: 11e6));
    }

    [Theory]
    [InlineData(2.4e6, 3e5, 0, 2.4e6)]
    [InlineData(20e6, 3e6, 3e6, Band.AroundACentreHertz)]
    [InlineData(20e6, -9.9e6, -10e6 + Band.AroundACentreHertz / 2, Band.AroundACentreHertz)]
    public void AnOffsetNarrowsOnlyARecordingPastTheLimit(double sampleRate, double offset, double centre, double width)
    {
        Band band = Band.Whole(sampleRate, swapIq: false, "wide.cs8", offset);
        Assert.Equal(centre, band.OffsetHertz);
        Assert.Equal(width, band.WidthHertz, SubbandPlan.SpacingHertz);
    }

    private static void AssertNear(Complex expected, Complex actual, double tolerance) =>
        Assert.InRange(Vectors.Amplitude(expected - actual), 0, tolerance);

    private static Formula Noise(double sampleRate)
    {
        var random = new Random(1);
        return new Formula(sampleRate, _ => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5));
    }

    private static SubbandFrontEnd Filled(IIqSource recording)
    {
        var front = new SubbandFrontEnd(
            recording,
            Band.Whole(recording.SampleRate, swapIq: false, "test"),
            Slots,
            Slots
        );
        front.Channeliser.Read();
        front.Channeliser.Split();
        front.Energy.Update();
        return front;
    }

    /// <summary>An endless recording, whose samples follow from their numbers.</summary>
    private sealed class Formula(double sampleRate, Func<long, Complex> sampleAt) : IIqSource
    {
        private long _next;

        public double SampleRate => sampleRate;

        public int Read(Span<float> i, Span<float> q)
        {
            for (int index = 0; index < i.Length; index++)
            {
                Complex sample = sampleAt(_next++);
                i[index] = (float)sample.Real;
                q[index] = (float)sample.Imaginary;
            }

            return i.Length;
        }
    }
}
