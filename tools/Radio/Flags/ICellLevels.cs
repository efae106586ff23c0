namespace OnboardDecoder.Signals;

/// <summary>The <see cref="Level"/> in each column of one slot after another.</summary>
internal interface ICellLevels
{
    /// <summary>Gives the next slot. Returns false if the recording holds less than half of it.</summary>
    bool Next(Span<int> levels);
}
