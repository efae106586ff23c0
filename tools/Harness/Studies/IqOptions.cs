using System.CommandLine;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Harness;

/// <summary>The part of simulate that writes IQ.</summary>
internal sealed class IqOptions(Verb verb)
{
    private const long MaxSamples = 4_000_000_000;

    public Option<IqFormat?> Format { get; } =
        verb.Choice<IqFormat>("--iq", "Real air: also write the pass as an IQ recording in this form.");

    private Option<double?> SampleRate { get; } =
        verb.Number(
            "--sample-rate",
            "With --iq: samples a second. The default is 250,000, 500,000 or 2,000,000, by the channel's width.",
            1,
            IqFile.MaxSampleRate
        );

    private Option<double?> Snr { get; } =
        verb.Number<double>("--snr", "With --iq: dB from the noise in 488 Hz up to the weakest frame.", -30, 80, 15);

    private Option<double?> Offset { get; } =
        verb.Number(
            "--channel-offset",
            "With --iq: Hz from the recording's centre up to the channel's.",
            -IqFile.MaxSampleRate / 2,
            IqFile.MaxSampleRate / 2
        );

    public IqSynthesiser? Synthesise(
        ParseResult parsed,
        AirTraffic? traffic,
        List<Transmission> sent,
        bool omitsHeaders,
        Random random
    )
    {
        if (parsed.GetValue(Format) == null || traffic == null)
        {
            Verb.Refuse(parsed, "goes with --iq.", SampleRate, Snr, Offset);
            return null;
        }

        var placement = new ChannelPlacement(traffic.Rate, traffic.Guard, parsed.GetValue(Offset) ?? 0);
        double rate = parsed.GetValue(SampleRate) ?? placement.WorkingRate;
        placement.Within(rate, "--sample-rate");
        var recording = new IqSynthesiser(traffic, sent, rate, parsed.GetValue(Snr)!.Value, random)
        {
            ChannelOffset = placement.OffsetHertz,
            OmitsHeaders = omitsHeaders,
        };
        return recording.Samples <= MaxSamples
            ? recording
            : throw new InputException(
                $"The recording would be past the limit of {MaxSamples:N0} samples. Give fewer --slots."
            );
    }

    public void Write(ParseResult parsed, IqSynthesiser recording, List<Transmission> sent, OutputFolder files)
    {
        TextWriter payloads = files.Add("payloads.csv").Text;
        payloads.WriteLine("time,sequence,payload,data_rate");
        foreach (Transmission frame in sent)
        {
            double seconds = frame.Start * Units.SlotSeconds;
            payloads.WriteLine($"{seconds:F4},{frame.Sequence},{Convert.ToHexStringLower(frame.Payload)},{frame.Rate}");
        }

        using var progress = new Progress(verb.Terminal);
        IqWriter.Write(recording, recording.Samples, parsed.GetValue(Format)!.Value, files, share =>
            progress.Report((long)(share * recording.Samples), "samples", share)
        );
    }
}
