using OnboardDecoder.Firmware;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Pipelines;

/// <summary>Describes a channel that was heard, and the options with which the other verbs would hear it.</summary>
internal sealed class ChannelAdvice(HeardChannel channel, BandTuning tuning, ChannelRecording recording)
{
    // The guard of a board's standard preset.
    private const int StandardGuardHertz = 1950;

    // Hz/s. The firmware follows a slower drift than this without being told.
    private const int NegligibleDrift = 50;

    // The centre is known no better than to a few columns, so more digits would mislead.
    private const double RoundingHertz = 100;

    private Layout Layout => channel.Layout;

    private double OffsetHertz => Rounded(tuning.FromRecordingCentre(channel.CentreHertz));

    /// <summary>The default guard of flags holds Doppler, for which a board's standard preset has no room.</summary>
    private bool FitsStandardGuard =>
        channel.NeededGuardHertz < StandardGuardHertz && channel.FastestFall < NegligibleDrift;

    private bool HasSlowFrames => channel.CodeRates.Contains(CodeRate.OneThird);

    private bool HasFastFrames => channel.CodeRates.Any(codeRate => codeRate != CodeRate.OneThird);

    public void Write(TextWriter messages)
    {
        messages.WriteLine(Description());
        if (Layout.LoRaWanChannel is not DataRate rate)
        {
            messages.WriteLine(
                "  It is none of LoRaWAN's channels, so the board cannot hear it, nor a headerless search."
            );
            return;
        }

        string rates = $"--data-rate {RatesHeard(rate)}";
        string mirror = recording.Placement.SwapIq ? " --swap-iq" : "";
        string place = $"{rates} --channel-offset {OffsetHertz:F0}{mirror}";
        string guard = FitsStandardGuard ? $" --max-offset {StandardGuardHertz}" : "";
        string codeRates = channel.CodeRates.All(CodeRates.IsLoRaWan) ? "" : " --code-rate any";
        messages.WriteLine($"  For flags: {place}{guard}");
        messages.WriteLine($"  For hil, on those flags: {rates}{DriftOption()}");
        messages.WriteLine($"  For a headerless search with recover: {place}{codeRates}");
        messages.WriteLine($"  A board needs {ImageFor(rate)}.");
        if (channel.FastestRise > NegligibleDrift)
            messages.WriteLine("  Some frames rise in frequency, which only a decoded header lets a receiver follow.");

        double neededRate = Math.Ceiling(Layout.WidthHertz + 2 * Math.Abs(OffsetHertz));
        if (recording.File.SampleRate < neededRate)
            messages.WriteLine($"  They need all of the channel: tune nearer, or record at {neededRate:N0} S/s.");
    }

    private static double Rounded(double hertz) => (long)Math.Round(hertz / RoundingHertz) * RoundingHertz;

    private string Description()
    {
        string place = tuning.OnTheAir(channel.CentreHertz) is double hertz
            ? $"{Rounded(hertz):F0} Hz"
            : $"{OffsetHertz:F0} Hz from the recording's centre";
        string frames = channel.Frames == 1 ? "1 frame" : $"{channel.Frames:N0} frames";
        string hopping = Layout.IsHopping ? "" : ", hopping off";
        string syncWords = string.Concat(channel.SyncWords.Select(word => $", sync word {SyncWords.Name(word)}"));
        return $"Heard {frames} in a channel near {place}: {Layout.Kilohertz} kHz wide, "
            + $"grid {Layout.GridHertz / 1000:F1} kHz{hopping}{syncWords}.";
    }

    private string RatesHeard(DataRate slow)
    {
        if (HasSlowFrames && HasFastFrames)
            return $"{slow},{slow.FastPartner()}";
        return $"{(HasSlowFrames ? slow : slow.FastPartner())}";
    }

    private string ImageFor(DataRate slow)
    {
        if (slow != DataRate.DR8)
            return "an image that is built for these settings, since the presets hold only DR8 and DR9";

        bool hasOneRate = HasSlowFrames != HasFastFrames;
        return FitsStandardGuard && hasOneRate ? "the standard preset or the orbit preset" : "the orbit preset";
    }

    private string DriftOption()
    {
        if (channel.FastestFall < NegligibleDrift)
            return "";

        double drift = Math.Ceiling(channel.FastestFall / NegligibleDrift) * NegligibleDrift;
        return $" --max-drift {Math.Min(drift, DecoderSettings.DriftLimit):F0}";
    }
}
