namespace OnboardDecoder.Recordings;

/// <summary>
/// A matrix of busy flags, read one slot at a time. In a row, column c is bit c % 16 of word c / 16.
/// </summary>
public interface IRowSource
{
    int Columns { get; }

    /// <summary>Fills <paramref name="row"/> with the next slot. Returns false after the last.</summary>
    bool Read(Span<ushort> row);
}
