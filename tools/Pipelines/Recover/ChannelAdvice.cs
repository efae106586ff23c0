using OnboardDecoder.Firmware;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Pipelines;

/// <summary>Describes a channel that was heard, and gives the options with which the other verbs would hear it.</summary>
internal sealed class ChannelAdvice(HeardChannel channel, BandTuning tuning, ChannelRecording recording)
{
    // The guard of a board's standard preset.
    private const int StandardGuardHertz = 1950;

    // Hz/s. The firmware follows a slower fall than this without being told.
    private const int NegligibleFall = 50;

    // The centre is known no better than to a few columns, so more digits would mislead.
    private const double RoundingHertz = 100;

    private Layout Layout => channel.Layout;

    private double OffsetHertz => Rounded(tuning.FromRecordingCentre(channel.CentreHertz));

    public void Write(TextWriter messages)
    {
        messages.WriteLine(Description());
        if (Layout.LoRaWanChannel is not DataRate rate)
        {
            messages.WriteLine(
                "  The board cannot hear it, and nor can a headerless search: they take only LoRaWAN's channels, which "
                    + "hop over 137 or 336 kHz on the grid of 3.9 kHz, or over 1523 kHz on that of 25.4 kHz."
            );
            return;
        }

        string rates = $"--data-rate {rate},{rate.FastPartner()}";
        string mirror = recording.Placement.SwapIq ? " --swap-iq" : "";
        string place = $"{rates} --channel-offset {OffsetHertz:F0}{mirror}";
        string codeRates = channel.CodeRates.All(CodeRates.IsLoRaWan) ? "" : " --code-rate any";
        messages.WriteLine($"  For flags: {place}{GuardOption()}");
        messages.WriteLine($"  For hil, on those flags: {rates}{DriftOption()}");
        messages.WriteLine($"  For a headerless search with recover: {place}{codeRates}");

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
        string hopping = Layout.IsHopping ? "" : ", hopping off";
        string syncWords = string.Concat(channel.SyncWords.Select(word => $", sync word {SyncWords.Name(word)}"));
        return $"Heard {channel.Frames:N0} frames in a channel near {place}: {Layout.Kilohertz} kHz wide, "
            + $"grid {Layout.GridHertz / 1000:F1} kHz{hopping}{syncWords}.";
    }

    /// <summary>The default guard of flags holds Doppler, which only a board with the orbit preset has room for.</summary>
    private string GuardOption() =>
        channel.BeyondGridsHertz < StandardGuardHertz && channel.FastestFall < NegligibleFall
            ? $" --max-offset {StandardGuardHertz}"
            : "";

    private string DriftOption()
    {
        if (channel.FastestFall < NegligibleFall)
            return "";

        double drift = Math.Ceiling(channel.FastestFall / NegligibleFall) * NegligibleFall;
        return $" --max-drift {Math.Min(drift, DecoderSettings.DriftLimit):F0}";
    }
}
