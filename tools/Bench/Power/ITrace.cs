namespace OnboardDecoder.Bench;

/// <summary>The samples of a file in one format.</summary>
internal interface ITrace : IDisposable
{
    Instrument Instrument { get; }

    string? MarkerName { get; }

    bool HasCurrent { get; }

    /// <summary>Samples that the instrument itself marked invalid.</summary>
    long InvalidRows { get; }

    /// <summary>What the user should know of how the file was read. It is complete after the last sample.</summary>
    IEnumerable<string> Notes { get; }

    bool Read(out Sample sample);
}
