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
    private const int DopplerGuardHertz = (int)(ChannelPlacement.DopplerGuard * Units.ColumnHertz);

    private readonly Verb _verb;
    private readonly Argument<string> _recording;
    private readonly Option<RateChoice?> _dataRate;
    private readonly Option<double?> _sampleRate;
    private readonly Option<IqFormat?> _format;
    private readonly PlacementOptions _placement;
    private readonly Option<bool> _swap;
    private readonly Option<int?> _maxOffset;

    // A run looks at its recording's path several times, and may open the recording twice.
    private readonly HashSet<string> _notesGiven = [];
    private (ParseResult Parsed, RecordingPath Path)? _known;

    /// <param name="canSearchWholeBand">Whether the verb can do without --data-rate.</param>
    public RecordingOptions(Verb verb, bool canSearchWholeBand = false)
    {
        _verb = verb;
        _recording = verb.Path(
            "RECORDING",
            "IQ samples: .cu8, .cs8, .cs16, .cf32, two-channel .wav, .sigmf-meta, .sdriq or Gqrx's .raw; "
                + "- for standard input."
        );
        verb.Reads(parsed => PathOf(parsed).Files);
        string withoutRate = canSearchWholeBand ? " Without it, the whole recorded band is searched." : "";
        _dataRate = RateChoice.Declare(verb, $"The channel's data rate.{withoutRate}");
        _dataRate.Required = !canSearchWholeBand;
        _sampleRate = verb.Number(
            "--sample-rate",
            "Samples a second. WAV, SigMF and .sdriq files say it themselves, as do the names of Gqrx and rtl_433.",
            1,
            IqFile.MaxSampleRate
        );
        _format = verb.Choice<IqFormat>("--samples", "The file's form, where its name does not tell.");
        _placement = new PlacementOptions(verb);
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
        return path != "-" && !PathOf(parsed).Files.Any(_verb.Context.IsStream);
    }

    public ChannelRecording Open(ParseResult parsed)
    {
        var file = new IqFile(_verb.Context.OpenInput, PathOf(parsed), parsed.GetValue(_sampleRate), Note);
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

    private RecordingPath PathOf(ParseResult parsed)
    {
        if (_known?.Parsed != parsed)
        {
            _known = (parsed, new RecordingPath(parsed.GetRequiredValue(_recording), parsed.GetValue(_format)));
            _notesGiven.Clear();
        }

        return _known.Value.Path;
    }

    private void Note(string message)
    {
        if (_notesGiven.Add(message))
            _verb.Context.Messages.WriteLine(message);
    }

    private ChannelRecording Place(ParseResult parsed, IqFile file)
    {
        double widthHertz = NamesAChannel(parsed) ? Rates(parsed).Rate.Columns() * Units.ColumnHertz : 0;
        (double offsetHertz, double? channelHertz) = _placement.Locate(parsed, file, widthHertz, Note);

        int guard = Units.ColumnsFor(parsed.GetValue(_maxOffset)!.Value);
        var placement = new ChannelPlacement(Rates(parsed).Rate, guard, offsetHertz, parsed.GetValue(_swap));
        if (NamesAChannel(parsed))
            placement = placement.Within(file.SampleRate, file.Name);
        return new ChannelRecording(file, placement, channelHertz);
    }
}
