namespace OnboardDecoder.Recordings;

/// <summary>An IQ recording in any supported form.</summary>
public sealed class IqFile : IIqSource, IDisposable
{
    public const double MaxSampleRate = 100e6;

    private const string Types = "cu8, cs8, cs16, cf32, wav or sigmf";

    private readonly InputFile _file;
    private readonly IqLayout _layout;
    private readonly byte[] _buffer = new byte[48 << 11];
    private int _start;
    private int _end;
    private long _bytesRead;
    private long _samples;

    /// <param name="format">The form, if the user names it. Otherwise the file's start or its extension tells.</param>
    public IqFile(string path, Stream? standardInput, IqFormat? format, double? sampleRate, Action<string> note)
    {
        IqFormat? named = format ?? FromExtension(path);
        _file = InputFile.Open(
            named == IqFormat.Sigmf ? Path.ChangeExtension(path, ".sigmf-data") : path,
            standardInput
        );
        try
        {
            IqFormat form = WavHeader.Begins(_file.Head)
                ? IqFormat.Wav
                : named
                    ?? throw new InputException(
                        Name,
                        $"its name does not say what the samples are. Give --samples {Types}."
                    );
            if (form != (named ?? form))
                note($"{Name}: it starts with a WAV header, and is read as WAV.");
            _layout = form switch
            {
                IqFormat.Wav => WavHeader.Read(_file),
                IqFormat.Sigmf => SigmfMeta.Read(Path.ChangeExtension(path, ".sigmf-meta")),
                _ => new IqLayout(SampleType.Of(form)),
            };
            SampleRate = ChooseRate(sampleRate);
            if (form != IqFormat.Wav && _file.Length % SampleBytes is long rest and > 0)
                throw CutInsideASample(_file.Length!.Value, rest);
            if (_layout.DataBytes > _file.Length)
                throw ShorterThanPromised();
            Refill();
            IqFormat? bare = Enum.GetValues<IqFormat>()
                .Take(4)
                .Cast<IqFormat?>()
                .FirstOrDefault(candidate => SampleType.Of(candidate!.Value) == _layout.Type);
            if (
                form != IqFormat.Wav
                && bare != null
                && SampleCheck.Doubt(_buffer.AsSpan(0, _end), bare.Value) is string likely
            )
            {
                string doubt =
                    $"it is labelled {bare.ToString()!.ToLowerInvariant()}, but its first samples look like {likely}.";
                if (format == null)
                {
                    throw new InputException(
                        Name,
                        $"{doubt} Name the right type with --samples, which is then believed."
                    );
                }

                note($"{Name}: {doubt}");
            }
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

    public double Seconds => _samples / SampleRate;

    public double? Progress => _file.Progress;

    private int SampleBytes => 2 * _layout.Type.Bytes;

    public int Read(Span<float> i, Span<float> q)
    {
        int done = 0;
        while (done < i.Length && (_start < _end || Refill()))
        {
            int count = Math.Min(i.Length - done, (_end - _start) / SampleBytes);
            _layout.Type.Convert(_buffer.AsSpan(_start, count * SampleBytes), i[done..], q[done..]);
            _start += count * SampleBytes;
            done += count;
        }

        for (int sample = 0; _layout.Type.Kind == 'f' && sample < done; sample++)
        {
            if (!(Math.Abs(i[sample]) + Math.Abs(q[sample]) < 1e12))
            {
                throw new InputException(
                    Name,
                    $"sample {_samples + sample:N0} is not a number, or absurdly large. Is the file damaged, or not of floats?"
                );
            }
        }

        _samples += done;
        return done;
    }

    public void Dispose() => _file.Dispose();

    private static IqFormat? FromExtension(string path) =>
        Path.GetExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path)
            .ToLowerInvariant() switch
        {
            ".cu8" => IqFormat.Cu8,
            ".cs8" or ".ci8" => IqFormat.Cs8,
            ".cs16" or ".ci16" or ".sc16" => IqFormat.Cs16,
            ".cf32" or ".fc32" or ".cfile" => IqFormat.Cf32,
            ".wav" => IqFormat.Wav,
            ".sigmf-data" or ".sigmf-meta" => IqFormat.Sigmf,
            ".sigmf" => throw new InputException(
                path,
                "this is a SigMF archive. Unpack it with tar, and name the .sigmf-meta file."
            ),
            _ => null,
        };

    private double ChooseRate(double? given)
    {
        if (Math.Abs(given / _layout.SampleRate - 1 ?? 0) > 1e-3)
        {
            throw new InputException(
                Name,
                $"it says that its sample rate is {_layout.SampleRate:N0}, but --sample-rate says {given:N0}. Leave the option out, or correct the file."
            );
        }

        double rate = given
            ?? _layout.SampleRate
            ?? throw new InputException(Name, "it does not say what its sample rate is. Give --sample-rate.");
        return rate is >= 1 and <= MaxSampleRate
            ? rate
            : throw new InputException(Name, $"its sample rate is {rate:N0}. The limit is {MaxSampleRate:N0}.");
    }

    private bool Refill()
    {
        int wanted = (int)Math.Clamp((_layout.DataBytes ?? long.MaxValue) - _bytesRead, 0, _buffer.Length);
        _start = 0;
        _end = _file.Stream.ReadAtLeast(_buffer.AsSpan(0, wanted), wanted, throwOnEndOfStream: false);
        _bytesRead += _end;
        if (_end < wanted && _layout.DataBytes != null)
            throw ShorterThanPromised();
        return _end % SampleBytes == 0 ? _end > 0 : throw CutInsideASample(_bytesRead, _end % SampleBytes);
    }

    private InputException ShorterThanPromised() =>
        new(
            Name,
            $"it is truncated: its header promises {_layout.DataBytes:N0} bytes of samples, and it ends before that. Copy it again."
        );

    private InputException CutInsideASample(long bytes, long rest) =>
        new(
            Name,
            $"it is truncated, or of another sample type: its {bytes:N0} bytes end inside a sample of {SampleBytes} bytes. Copy it again, or cut it to {bytes - rest:N0}."
        );
}
