using System.CommandLine;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>The part of simulate that writes IQ.</summary>
internal sealed class IqOptions(Verb verb)
{
    public Option<IqFormat?> Format { get; } =
        verb.Choice<IqFormat>(
            "--iq",
            "Real air: also write the pass as an IQ recording in this form. "
                + $"It takes at most {RecordingPlan.MaxFrames:N0} frames, "
                + $"and {RecordingPlan.MaxFramesPerSlot} for each slot."
        );

    private Option<double?> SampleRate { get; } =
        verb.Number(
            "--sample-rate",
            "With --iq: samples a second. The default is 250,000 for DR8, and more or less by the channels' width.",
            1,
            IqFile.MaxSampleRate
        );

    private Option<double?> Snr { get; } =
        verb.Number<double>("--snr", "With --iq: dB from the noise in 488 Hz up to the weakest frame.", -30, 80, 15);

    public TransmitterOptions Transmitters { get; } = new(verb);

    private Option<bool> RealHops { get; } =
        verb.Flag("--real-hops", "With --iq: a lead-in of 7 ms and gaps of 0.3 ms, as real transmitters have.");

    /// <summary>Refuses the options that describe a recording, for a run that makes none.</summary>
    public void RefuseDetails(ParseResult parsed) =>
        Verb.Refuse(parsed, "goes with --iq.", [SampleRate, Snr, RealHops, .. Transmitters.All]);

    /// <summary>Returns null if no recording is asked for.</summary>
    public RecordingPlan? Read(ParseResult parsed)
    {
        if (parsed.GetValue(Format) is not IqFormat format)
        {
            RefuseDetails(parsed);
            return null;
        }

        return new RecordingPlan(format, SnrDb: parsed.GetValue(Snr)!.Value)
        {
            SampleRate = parsed.GetValue(SampleRate),
            HasRealHops = parsed.GetValue(RealHops),
            ChannelOffsetHertz = Transmitters.FirstChannelOffset(parsed),
        };
    }
}
