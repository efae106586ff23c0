namespace OnboardDecoder.Recordings;

/// <summary>An IQ recording in any supported form.</summary>
public sealed class IqFile : IIqSource, IDisposable
{
    public const double MaxSampleRate = 100e6;

    // The share by which the user's sample rate may differ from the file's, which may have been rounded.
    private const double RateTolerance = 1e-3;

    private readonly InputFile _file;
    private readonly RecordingPath _path;
    private readonly Stream _sampleBytes;
    private readonly IqLayout _layout;
    private readonly SampleReader _samples;

    /// <param name="format">The form, if the user names it. Otherwise the file's start or its name tells.</param>
    public IqFile(string path, Stream? standardInput, IqFormat? format, double? sampleRate, Action<string> note)
        : this(dataPath => InputFile.Open(dataPath, standardInput), new RecordingPath(path, format), sampleRate, note)
    { }

    /// <param name="open">Opens the file that holds the samples, which for SigMF need not be the one named.</param>
    internal IqFile(Func<string, InputFile> open, RecordingPath path, double? sampleRate, Action<string> note)
    {
        _path = path;
        _file = open(path.DataPath);
        try
        {
            IqFormat form = ChooseForm(note);
            (_layout, _sampleBytes) = ReadHeader(form, note);
            SampleRate = ChooseRate(sampleRate, note);
            NeedsItsName = path.IsFormatHinted || (sampleRate ?? _layout.SampleRate) == null;
            _samples = new SampleReader(Name, _sampleBytes, _layout, note);
            if (form is not (IqFormat.Wav or IqFormat.Sdriq))
                CheckSampleType(note);
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    public string Name => _file.Name;

    public double SampleRate { get; }

    /// <summary>The frequency that the receiver was tuned to, if the file's header says.</summary>
    public double? CentreHertz => _layout.CentreHertz;

    public DateTimeOffset? Start => _layout.Start;

    /// <summary>The length of what has been read so far.</summary>
    public double Seconds => _samples.SamplesRead / SampleRate;

    public double? Progress => _file.Progress;

    /// <summary>What the recording program has put into the file's name.</summary>
    internal NameHints? Hints => _path.Hints;

    /// <summary>Whether the sample rate or the type is known only from those hints.</summary>
    internal bool NeedsItsName { get; }

    public int Read(Span<float> i, Span<float> q) => _samples.Read(i, q);

    public void Dispose()
    {
        _sampleBytes.Dispose();
        _file.Dispose();
    }

    private IqFormat ChooseForm(Action<string> note)
    {
        if (WavHeader.Begins(_file.Head))
        {
            if (_path.Format is not (null or IqFormat.Wav))
                note($"{Name}: it starts with a WAV header, and is read as WAV.");
            return IqFormat.Wav;
        }

        if (_path is { IsFormatHinted: true, Format: IqFormat hinted })
            NoteHint($"its samples are {hinted.Label()}", "--samples", note);

        // Of the other forms, only this one can be told by its start, which holds a CRC.
        return _path.Format ?? IqFormat.Sdriq;
    }

    /// <summary>Reads up to the first sample, and returns the stream of the samples alone.</summary>
    private (IqLayout Layout, Stream SampleBytes) ReadHeader(IqFormat form, Action<string> note)
    {
        if (form == IqFormat.Wav)
        {
            (IqLayout layout, WavPromise promise) = WavHeader.Read(_file);
            return (layout, new WavSampleStream(_file, promise, layout.Type.SampleBytes, note));
        }

        if (form == IqFormat.Sdriq)
            return (SdriqHeader.Read(_file) ?? throw NoSdriqHeader(), _file.Stream);
        return (_path.Sigmf?.ReadLayout() ?? new IqLayout(SampleType.Of(form)), _file.Stream);
    }

    private InputException NoSdriqHeader() =>
        new(
            Name,
            _path.Format == null
                ? "its name does not say what the samples are. "
                    + "Give --samples cu8, cs8, cs16, cf32, wav, sigmf or sdriq."
                : "its .sdriq header is cut short or fails its CRC. Copy the file again. "
                    + "If it holds bare samples, name their type with --samples."
        );

    private double ChooseRate(double? given, Action<string> note)
    {
        double? stated = _layout.SampleRate;
        if (given != null && stated != null && Math.Abs(given.Value / stated.Value - 1) > RateTolerance)
        {
            throw new InputException(
                Name,
                $"it says that its sample rate is {stated:N0}, but --sample-rate says {given:N0}. "
                    + "Leave the option out, or correct the file."
            );
        }

        if ((given ?? stated ?? HintedRate(note)) is not double rate)
            throw new InputException(Name, "it does not say what its sample rate is. Give --sample-rate.");
        if (rate is not (>= 1 and <= MaxSampleRate))
            throw new InputException(Name, $"its sample rate is {rate:N0}. The limit is {MaxSampleRate:N0}.");
        return rate;
    }

    private double? HintedRate(Action<string> note)
    {
        if (Hints?.SampleRate is double rate)
            NoteHint($"it has {rate:N0} samples a second", "--sample-rate", note);
        return Hints?.SampleRate;
    }

    private void NoteHint(string fact, string option, Action<string> note) =>
        note($"{Name}: going by its {Hints?.Program} name, {fact}. {option} overrides that.");

    /// <summary>
    /// A file's label may be wrong, so a doubt refuses it. The user's word only earns a note, unless the file's length
    /// speaks against it too.
    /// </summary>
    private void CheckSampleType(Action<string> note)
    {
        int bareForm = Array.FindIndex(IqFormats.Bare, form => SampleType.Of(form) == _layout.Type);
        if (bareForm < 0)
            return;

        IqFormat declared = IqFormats.Bare[bareForm];
        if (SampleCheck.IsClipped(_samples.PeekAtStart(), declared))
        {
            note($"{Name}: its samples are clipped, which buries weak frames. Lower the receiver's gain.");
            return;
        }

        if (SampleCheck.Doubt(_samples.PeekAtStart(), declared) is not string likelier)
            return;

        string doubt = $"it is labelled {declared.Label()}, but its first samples look like {likelier}.";
        if (!_path.IsFormatGiven)
            throw new InputException(Name, $"{doubt} Name the right type with --samples, which is then believed.");

        bool endsInsideASample = _file.Length % _layout.Type.SampleBytes > 0;
        if (endsInsideASample)
            throw new InputException(Name, $"{doubt} Its length does not fit either. Correct --samples.");
        note($"{Name}: {doubt}");
    }
}
