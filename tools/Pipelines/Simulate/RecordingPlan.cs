using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Pipelines;

/// <summary>The IQ recording to make of a pass.</summary>
/// <param name="SnrDb">From the noise in one column up to the weakest frame.</param>
internal sealed record RecordingPlan(IqFormat Format, double SnrDb)
{
    /// <summary>Every payload of a recorded pass is held in memory.</summary>
    public const int MaxFrames = 1_000_000;

    /// <summary>
    /// Each frame takes some kilobytes while it is on the air. This is more than enough to fill the widest channel.
    /// </summary>
    public const int MaxFramesPerSlot = 500;

    private const long MaxSamples = 4_000_000_000;

    /// <summary>Samples a second, or null for the rate at which the receiver's front end works.</summary>
    public double? SampleRate { get; init; }

    /// <summary>From the recording's centre up to the first channel's.</summary>
    public double ChannelOffsetHertz { get; init; }

    /// <inheritdoc cref="IqSynthesiser.HasRealHops"/>
    public bool HasRealHops { get; init; }

    public double SampleRateFor(AirTraffic traffic)
    {
        if (SampleRate is double given)
            return given;
        if (traffic.Radios == null)
            return Placement(traffic).WorkingRate;

        int columns = Units.ColumnsFor(BandHertz(traffic.Radios)) + 2 * traffic.Guard;
        return Math.Min(IqFile.MaxSampleRate, ChannelPlacement.SamplesPerBitFor(columns) * Units.BitsPerSecond);
    }

    /// <summary>Refuses a recording that would miss the channel, or not fit in memory or in its file.</summary>
    public void RequireRecordable(AirTraffic traffic)
    {
        double sampleRate = SampleRateFor(traffic);
        RequireEveryChannel(traffic, sampleRate);

        long samples = IqSynthesiser.SamplesIn(traffic.Slots, sampleRate);
        if (samples > MaxSamples)
        {
            throw new InputException(
                $"The recording would be past the limit of {MaxSamples:N0} samples. Give fewer --slots."
            );
        }

        IqWriter.RequireRoom(Format, samples, sampleRate);

        long mostFrames = Math.Min(MaxFrames, (long)MaxFramesPerSlot * traffic.Slots);
        if (traffic.Frames > mostFrames)
        {
            throw new InputException(
                $"--iq takes at most {MaxFramesPerSlot} frames for each slot, and {MaxFrames:N0} in all. "
                    + $"With {traffic.Slots:N0} slots, give at most {mostFrames:N0} --frames."
            );
        }
    }

    private void RequireEveryChannel(AirTraffic traffic, double sampleRate)
    {
        if (traffic.Radios == null)
        {
            Placement(traffic).Within(sampleRate, "--sample-rate");
            return;
        }

        double needed = Math.Ceiling(BandHertz(traffic.Radios));
        if (sampleRate < needed)
        {
            throw new InputException(
                "--sample-rate",
                $"a sample rate of {sampleRate:N0} is too low for channels that reach {needed / 2:N0} Hz from the "
                    + $"centre. They need {needed:N0} samples a second or more."
            );
        }
    }

    /// <summary>The band about the recording's centre that holds the widest layout in the farthest channel.</summary>
    private double BandHertz(RadioChoices radios)
    {
        double farthestCentre = radios.ChannelsHertz.Max(hertz => Math.Abs(ChannelOffsetHertz + hertz));
        return 2 * farthestCentre + radios.Layouts.Max(layout => layout.WidthHertz);
    }

    private ChannelPlacement Placement(AirTraffic traffic) => new(traffic.Rate, traffic.Guard, ChannelOffsetHertz);
}
