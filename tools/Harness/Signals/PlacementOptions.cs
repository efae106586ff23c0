using System.CommandLine;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>
/// The options that say where a channel lies in a recording. The tuned frequency plus the offset is the channel's
/// frequency, so any two of them give the third.
/// </summary>
internal sealed class PlacementOptions(Verb verb)
{
    private const double LowestHertz = 1e6;
    private const double HighestHertz = 1e11;
    private const double LargestOffsetHertz = IqFile.MaxSampleRate / 2;
    private const double ToleranceHertz = 1;

    private readonly Option<double?> _offset = verb.Number(
        "--channel-offset",
        "Hz from the recording's centre up to the channel's. The default is 0.",
        -LargestOffsetHertz,
        LargestOffsetHertz
    );

    private readonly Option<double?> _frequency = verb.Number(
        "--frequency",
        "The channel's centre in Hz. If the recording's tuning is known, this gives the offset.",
        LowestHertz,
        HighestHertz
    );

    private readonly Option<double?> _tuned = verb.Number(
        "--tuned-frequency",
        "The recording's centre in Hz, in place of what the file or its name says.",
        LowestHertz,
        HighestHertz
    );

    /// <summary>The channel's offset from the recording's centre, and its frequency if that is known.</summary>
    /// <param name="widthHertz">The width that must fit into the recording around the channel's centre.</param>
    public (double OffsetHertz, double? ChannelHertz) Locate(
        ParseResult parsed,
        IqFile file,
        double widthHertz,
        Action<string> note
    )
    {
        double? offsetHertz = parsed.GetValue(_offset);
        double? channelHertz = parsed.GetValue(_frequency);
        double? tunedHertz = parsed.GetValue(_tuned);
        if (tunedHertz + offsetHertz - channelHertz is double excess && Math.Abs(excess) > ToleranceHertz)
        {
            throw new InputException(
                $"--tuned-frequency plus --channel-offset is {tunedHertz + offsetHertz:N0} Hz, but --frequency is "
                    + $"{channelHertz:N0}. Give only two of them."
            );
        }

        if (channelHertz is not double givenHertz)
            return (offsetHertz ?? 0, (tunedHertz ?? TuningOf(file, note)) + (offsetHertz ?? 0));
        return (offsetHertz ?? givenHertz - tunedHertz ?? OffsetOf(givenHertz, file, widthHertz, note), givenHertz);
    }

    private static double? TuningOf(IqFile file, Action<string> note)
    {
        if (file.CentreHertz != null || file.Hints is not NameHints hints)
            return file.CentreHertz;

        note(
            $"{file.Name}: going by its {hints.Program} name, it was tuned to {hints.CentreHertz:N0} Hz. "
                + "--tuned-frequency overrides that."
        );
        return hints.CentreHertz;
    }

    private static double OffsetOf(double channelHertz, IqFile file, double widthHertz, Action<string> note)
    {
        const string Consequence =
            "so --frequency does not move the channel, which is taken to lie at the recording's centre. "
            + "If it lies elsewhere, give --tuned-frequency or --channel-offset.";

        // A name is only a hint, so it must not have a command refused that is complete without it.
        if (file is { CentreHertz: null, Hints: NameHints hints, NeedsItsName: false })
        {
            double neededRate = widthHertz + 2 * Math.Abs(channelHertz - hints.CentreHertz);
            if (neededRate > file.SampleRate)
            {
                note(
                    $"{file.Name}: the tuning in its name, {hints.CentreHertz:N0} Hz, would put the channel outside "
                        + $"the recording. It is ignored, {Consequence}"
                );
                return 0;
            }
        }

        if (TuningOf(file, note) is double tunedHertz)
            return channelHertz - tunedHertz;

        note($"{file.Name}: it does not say where it was tuned, {Consequence}");
        return 0;
    }
}
