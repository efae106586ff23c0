using System.Buffers.Binary;
using System.IO.Compression;
using System.Text.Json;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>
/// A session that Nordic's Power Profiler saved: a zip archive with the sample rate in one entry and the samples in
/// another. A sample is a little-endian float of microamperes, and a big-endian word with two bits for each pin.
/// </summary>
internal sealed class Ppk2Trace : ITrace
{
    public static readonly string[] Pins = ["D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7"];

    private const string SamplesEntry = "session.raw";
    private const string MetadataEntry = "metadata.json";
    private const int KnownVersion = 2;
    private const int MaxMetadataBytes = 1 << 20;
    private const int SampleBytes = sizeof(float) + sizeof(ushort);
    private const int SamplesPerRead = 8192;
    private const double AmperesPerUnit = 1e-6;

    // With both of a pin's bits set it changed during the sample, and with neither it was not recorded.
    private const int BitsPerPin = 2;
    private const int PinLow = 0b01;
    private const int PinHigh = 0b10;

    private readonly string _name;
    private readonly int _pin;
    private readonly ZipArchive _archive;
    private readonly double _samplesPerSecond;
    private readonly CheckedEntry _samples;
    private readonly byte[] _bytes = new byte[SamplesPerRead * SampleBytes];
    private int _start;
    private int _end;
    private long _count;
    private long? _firstValid;

    public Ppk2Trace(InputFile file, TraceHints hints)
    {
        _name = file.Name;
        string marker = hints.Marker ?? Pins[0];
        _pin = Array.FindIndex(Pins, pin => pin.Equals(marker, StringComparison.OrdinalIgnoreCase));
        if (_pin < 0)
            throw new InputException(_name, hints.NoSuchMarker(Pins));
        if (hints.Units.Count > 0)
            throw new InputException(_name, "a .ppk2 file has units of its own. Leave out --units.");

        try
        {
            _archive = OpenArchive(file);
            _samples = new CheckedEntry(Entry(SamplesEntry));
            _samplesPerSecond = ReadSampleRate();
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }
    }

    public Instrument Instrument => Instrument.Ppk2;

    public string? MarkerName => Pins[_pin];

    public bool HasCurrent => true;

    public long InvalidRows { get; private set; }

    public IEnumerable<string> Notes => [];

    public bool Read(out Sample sample)
    {
        while (_start < _end || Refill())
        {
            ReadOnlySpan<byte> bytes = _bytes.AsSpan(_start, SampleBytes);
            _start += SampleBytes;
            _count++;
            float microamperes = BinaryPrimitives.ReadSingleLittleEndian(bytes);
            if (!float.IsFinite(microamperes))
            {
                InvalidRows++;
                continue;
            }

            int pins = BinaryPrimitives.ReadUInt16BigEndian(bytes[sizeof(float)..]);
            int state = (pins >> (BitsPerPin * _pin)) & (PinLow | PinHigh);
            bool? marker = state is PinLow or PinHigh ? state == PinHigh : null;
            _firstValid ??= _count;
            double seconds = (_count - _firstValid.Value) / _samplesPerSecond;
            sample = new Sample(seconds, microamperes * AmperesPerUnit, double.NaN, marker);
            return true;
        }

        sample = default;
        return false;
    }

    public void Dispose()
    {
        _samples.Dispose();
        _archive.Dispose();
    }

    /// <summary>An archive's index is at its end, so a pipe is first copied to a temporary file.</summary>
    private static ZipArchive OpenArchive(InputFile file)
    {
        if (file.Seekable is Stream seekable)
            return new ZipArchive(seekable, ZipArchiveMode.Read, leaveOpen: true);

        var options = new FileStreamOptions
        {
            Mode = FileMode.Open,
            Access = FileAccess.ReadWrite,
            Options = FileOptions.DeleteOnClose,
        };
        var copy = new FileStream(Path.GetTempFileName(), options);
        try
        {
            file.Stream.CopyTo(copy);
            return new ZipArchive(copy, ZipArchiveMode.Read);
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    private ZipArchiveEntry Entry(string name) =>
        _archive.Entries.FirstOrDefault(entry => entry.Name == name)
        ?? throw Refuse(
            $"this is a workbook or a zip archive, and no .ppk2 file, since it lacks {name}. "
                + "Save the sheet as CSV, export the capture as VCD, or unpack the archive."
        );

    private double ReadSampleRate()
    {
        using var entry = new CheckedEntry(Entry(MetadataEntry));
        byte[] text = new byte[MaxMetadataBytes];
        int length = entry.Fill(text);
        try
        {
            using JsonDocument document = JsonDocument.Parse(text.AsMemory(0, length));
            JsonElement root = document.RootElement;
            if (root.TryGetProperty("formatVersion", out JsonElement version) && version.GetDouble() > KnownVersion)
                throw Refuse($"the format's version is {version}, and only {KnownVersion} is known. Export it as CSV.");

            double rate = root.GetProperty("metadata").GetProperty("samplesPerSecond").GetDouble();
            const double LeastRate = 1e-6;
            if (double.IsFinite(rate) && rate >= LeastRate)
                return rate;
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            // The remedy is the same as for a rate that makes no sense.
        }

        throw Refuse($"{MetadataEntry} gives no samplesPerSecond above 0. Save the session again.");
    }

    private bool Refill()
    {
        try
        {
            _start = 0;
            _end = _samples.Fill(_bytes);
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }

        if (_end % SampleBytes != 0)
            throw Refuse($"{SamplesEntry} ends within a sample. Save the session again.");
        return _end > 0;
    }

    private InputException Damaged() => Refuse("the archive is damaged or cut short. Copy or save it again.");

    /// <summary>Closes the archive, since nobody can dispose of a reader whose constructor has failed.</summary>
    private InputException Refuse(string cause)
    {
        _archive?.Dispose();
        return new InputException(_name, cause);
    }
}
