namespace OnboardDecoder.Recordings;

/// <summary>An IQ recording in any supported form.</summary>
public sealed class IqFile : IIqSource, IDisposable
{
    public const double MaxSampleRate = 100e6;

    // The share by which the user's sample rate may differ from the file's, which may have been rounded.
    private const double RateTolerance = 1e-3;

    private readonly InputFile _file;
    private readonly IqLayout _layout;
    private readonly SampleReader _samples;

    /// <param name="format">The form, if the user names it. Otherwise the file's start or its extension tells.</param>
    public IqFile(string path, Stream? standardInput, IqFormat? format, double? sampleRate, Action<string> note)
        : this(dataPath => InputFile.Open(dataPath, standardInput), path, format, sampleRate, note) { }

    /// <param name="open">Opens the file that holds the samples, which for SigMF need not be the one named.</param>
    internal IqFile(
        Func<string, InputFile> open,
        string path,
        IqFormat? format,
        double? sampleRate,
        Action<string> note
    )
    {
        IqFormat? named = format ?? IqFormats.OfPath(path);
        string dataPath = named == IqFormat.Sigmf ? SigmfMeta.DataPathOf(path) : path;
        _file = open(dataPath);
        try
        {
            IqFormat form = ChooseForm(named, note);
            _layout = ReadLayout(form, path);
            SampleRate = ChooseRate(sampleRate);
            _samples = new SampleReader(_file, _layout, note);
            _samples.RequireWholeFile(hasHeader: form == IqFormat.Wav);
            if (form != IqFormat.Wav)
                CheckSampleType(isNamedByUser: format != null, note);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Name => _file.Name;

    public double SampleRate { get; }

    /// <summary>The frequency that the receiver was tuned to, if the file says.</summary>
    public double? CentreHertz => _layout.CentreHertz;

    public DateTimeOffset? Start => _layout.Start;

    /// <summary>The length of what has been read so far.</summary>
    public double Seconds => _samples.SamplesRead / SampleRate;

    public double? Progress => _file.Progress;

    public int Read(Span<float> i, Span<float> q) => _samples.Read(i, q);

    public void Dispose() => _file.Dispose();

    private IqFormat ChooseForm(IqFormat? named, Action<string> note)
    {
        if (WavHeader.Begins(_file.Head))
        {
            if (named is not (null or IqFormat.Wav))
                note($"{Name}: it starts with a WAV header, and is read as WAV.");
            return IqFormat.Wav;
        }

        return named
            ?? throw new InputException(
                Name,
                "its name does not say what the samples are. Give --samples cu8, cs8, cs16, cf32, wav or sigmf."
            );
    }

    private IqLayout ReadLayout(IqFormat form, string path) =>
        form switch
        {
            IqFormat.Wav => WavHeader.Read(_file),
            IqFormat.Sigmf => SigmfMeta.Read(Path.ChangeExtension(path, SigmfMeta.MetaExtension)),
            _ => new IqLayout(SampleType.Of(form)),
        };

    private double ChooseRate(double? given)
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

        if ((given ?? stated) is not double rate)
            throw new InputException(Name, "it does not say what its sample rate is. Give --sample-rate.");
        if (rate is not (>= 1 and <= MaxSampleRate))
            throw new InputException(Name, $"its sample rate is {rate:N0}. The limit is {MaxSampleRate:N0}.");
        return rate;
    }

    /// <summary>A file's label may be wrong, so a doubt refuses it. The user's word only earns a note.</summary>
    private void CheckSampleType(bool isNamedByUser, Action<string> note)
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
        if (!isNamedByUser)
            throw new InputException(Name, $"{doubt} Name the right type with --samples, which is then believed.");
        note($"{Name}: {doubt}");
    }
}
