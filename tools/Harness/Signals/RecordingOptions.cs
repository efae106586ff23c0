using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Harness;

/// <summary>The recording argument, and the options that say how to read it and where its channel lies.</summary>
internal sealed class RecordingOptions
{
    private const double LowestChannelHertz = 1e6;
    private const double HighestChannelHertz = 1e11;
    private const double LargestOffsetHertz = IqFile.MaxSampleRate / 2;
    private const int DopplerGuardHertz = (int)(ChannelPlacement.DopplerGuard * Units.ColumnHertz);

    private readonly Verb _verb;
    private readonly Argument<string> _recording;
    private readonly Option<RateChoice?> _dataRate;
    private readonly Option<double?> _sampleRate;
    private readonly Option<IqFormat?> _format;
    private readonly Option<double?> _offset;
    private readonly Option<double?> _frequency;
    private readonly Option<bool> _swap;
    private readonly Option<int?> _maxOffset;

    /// <param name="canSearchWholeBand">Whether the verb can do without --data-rate.</param>
    public RecordingOptions(Verb verb, bool canSearchWholeBand = false)
    {
        _verb = verb;
        _recording = verb.Path(
            "RECORDING",
            "IQ samples: .cu8, .cs8, .cs16, .cf32, two-channel .wav or .sigmf-meta; - for standard input."
        );
        verb.Reads(parsed => FilesOf(parsed.GetRequiredValue(_recording)));
        string withoutRate = canSearchWholeBand ? " Without it, the whole recorded band is searched." : "";
        _dataRate = RateChoice.Declare(verb, $"The channel's data rate.{withoutRate}");
        _dataRate.Required = !canSearchWholeBand;
        _sampleRate = verb.Number(
            "--sample-rate",
            "Samples a second. WAV and SigMF files say it themselves.",
            1,
            IqFile.MaxSampleRate
        );
        _format = verb.Choice<IqFormat>("--samples", "The file's form, where its name does not tell.");
        _offset = verb.Number(
            "--channel-offset",
            "Hz from the recording's centre up to the channel's. The default is 0.",
            -LargestOffsetHertz,
            LargestOffsetHertz
        );
        _frequency = verb.Number(
            "--frequency",
            "The channel's centre in Hz. If the file says where it was tuned, this gives the offset.",
            LowestChannelHertz,
            HighestChannelHertz
        );
        _swap = verb.Flag("--swap-iq", "I and Q are the other way round, which mirrors the spectrum.");
        _maxOffset = verb.Number<int>(
            "--max-offset",
            "Hz of guard band on each side, as far as the recording reaches. The default holds low orbit's "
                + "Doppler; a board's standard preset holds 1,950.",
            0,
            AirOptions.MaxOffsetHertz,
            DopplerGuardHertz
        );
    }

    public bool NamesAChannel(ParseResult parsed) => parsed.GetValue(_dataRate) != null;

    /// <summary>Where no channel is named, DR8 and DR9 stand in.</summary>
    public RateChoice Rates(ParseResult parsed) => parsed.GetValue(_dataRate) ?? new(DataRate.DR8, IsPair: true);

    public bool CanBeReopened(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(_recording);
        return path != "-" && !FilesOf(path).Any(_verb.Context.IsStream);
    }

    public ChannelRecording Open(ParseResult parsed)
    {
        RunContext run = _verb.Context;
        var file = new IqFile(
            run.OpenInput,
            parsed.GetRequiredValue(_recording),
            parsed.GetValue(_format),
            parsed.GetValue(_sampleRate),
            run.Messages.WriteLine
        );
        try
        {
            return Place(parsed, file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>A SigMF recording is two files, whichever of them is named.</summary>
    private static string[] FilesOf(string path)
    {
        if (!path.Contains(".sigmf-", StringComparison.OrdinalIgnoreCase))
            return [path];
        return [path, Path.ChangeExtension(path, ".sigmf-meta"), SigmfMeta.DataPathOf(path)];
    }

    /// <summary>
    /// The channel's offset and its frequency each follow from the other, if the file says where it was tuned.
    /// </summary>
    private ChannelRecording Place(ParseResult parsed, IqFile file)
    {
        double? givenHertz = parsed.GetValue(_frequency);
        double offsetHertz = parsed.GetValue(_offset) ?? givenHertz - file.CentreHertz ?? 0;
        double? channelHertz = givenHertz ?? file.CentreHertz + offsetHertz;

        int guard = Units.ColumnsFor(parsed.GetValue(_maxOffset)!.Value);
        var placement = new ChannelPlacement(Rates(parsed).Rate, guard, offsetHertz, parsed.GetValue(_swap));
        if (NamesAChannel(parsed))
            placement = placement.Within(file.SampleRate, file.Name);
        return new ChannelRecording(file, placement, channelHertz);
    }
}
