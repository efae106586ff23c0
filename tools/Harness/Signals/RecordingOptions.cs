using System.CommandLine;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Harness;

/// <summary>The recording argument, and the options that say how to read it and where its channel lies.</summary>
internal sealed class RecordingOptions(Verb verb)
{
    private readonly Argument<string> _recording = verb.Path(
        "RECORDING",
        "IQ samples: .cu8, .cs8, .cs16, .cf32, two-channel .wav or .sigmf-meta; - for standard input."
    );
    private readonly Option<RateChoice?> _dataRate = Required(RateChoice.Declare(verb, "The channel's data rate."));
    private readonly Option<double?> _sampleRate = verb.Number(
        "--sample-rate",
        "Samples a second. WAV and SigMF files say it themselves.",
        1,
        IqFile.MaxSampleRate
    );
    private readonly Option<IqFormat?> _format = verb.Choice<IqFormat>(
        "--samples",
        "The file's form, where its name does not tell."
    );
    private readonly Option<double?> _offset = verb.Number(
        "--channel-offset",
        "Hz from the recording's centre up to the channel's. The default is 0.",
        -IqFile.MaxSampleRate / 2,
        IqFile.MaxSampleRate / 2
    );
    private readonly Option<double?> _frequency = verb.Number(
        "--frequency",
        "The channel's centre in Hz. If the file says where it was tuned, this gives the offset.",
        1e6,
        1e11
    );
    private readonly Option<bool> _swap = verb.Flag(
        "--swap-iq",
        "I and Q are the other way round, which mirrors the spectrum."
    );

    private readonly Option<int?> _maxOffset = verb.Number<int>(
        "--max-offset",
        "Hz of guard band on each side, as far as the recording reaches. "
            + "The default holds low orbit's Doppler; a board's standard preset holds 1,950.",
        0,
        62_500,
        (int)(ChannelPlacement.DopplerGuard * Units.ColumnHertz)
    );

    public IEnumerable<string> Inputs(ParseResult parsed) =>
        parsed.GetRequiredValue(_recording) is string path && path.Contains(".sigmf-", StringComparison.Ordinal)
            ? [Path.ChangeExtension(path, ".sigmf-meta"), Path.ChangeExtension(path, ".sigmf-data")]
            : [parsed.GetRequiredValue(_recording)];

    public RateChoice Rates(ParseResult parsed) => parsed.GetValue(_dataRate)!;

    public IqFile Open(ParseResult parsed) =>
        new(
            parsed.GetRequiredValue(_recording),
            verb.Terminal.Input,
            parsed.GetValue(_format),
            parsed.GetValue(_sampleRate),
            verb.Terminal.Messages.WriteLine
        );

    public double? ChannelHertz(ParseResult parsed, IqFile file) =>
        parsed.GetValue(_frequency) ?? file.CentreHertz + (parsed.GetValue(_offset) ?? 0);

    public ChannelPlacement Place(ParseResult parsed, IqFile file) =>
        new ChannelPlacement(
            Rates(parsed).Rate,
            Units.ColumnsFor(parsed.GetValue(_maxOffset)!.Value),
            parsed.GetValue(_offset) ?? parsed.GetValue(_frequency) - file.CentreHertz ?? 0,
            parsed.GetValue(_swap)
        ).Within(file.SampleRate, file.Name);

    /// <summary>Call once the recording has been read.</summary>
    public static void RequireASlot(IqFile file, FlagDetector flags)
    {
        if (flags.Slots == 0)
        {
            throw new InputException(
                file.Name,
                $"it holds {file.Seconds:0.####} s, less than one slot. It is empty or truncated, or the sample rate is wrong."
            );
        }
    }

    private static Option<T> Required<T>(Option<T> option)
    {
        option.Required = true;
        return option;
    }
}
