using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>Streams a CSV export or log, a .ppk2 file or a VCD file, and tells which it is from its content.</summary>
public sealed class TraceReader : IDisposable
{
    private readonly ITrace _trace;

    /// <param name="marker">The name of the channel on the marker pin, or null for the first.</param>
    public TraceReader(InputFile file, string? marker)
        : this(new TraceHints { Marker = marker }, file) { }

    internal TraceReader(TraceHints hints, InputFile file)
    {
        if (file.Head.StartsWith(TextDecoder.ZipSignature))
            _trace = new Ppk2Trace(file, hints);
        else if (VcdHeader.Begins(file))
            _trace = new VcdTrace(file, hints);
        else
            _trace = new CsvTrace(file, hints);
    }

    public Instrument Instrument => _trace.Instrument;

    public string? MarkerName => _trace.MarkerName;

    public bool HasCurrent => _trace.HasCurrent;

    /// <summary>Rows that the instrument itself marked invalid.</summary>
    public long InvalidRows => _trace.InvalidRows;

    internal IEnumerable<string> Notes => _trace.Notes;

    public bool Read(out Sample sample) => _trace.Read(out sample);

    public void Dispose() => _trace.Dispose();
}
