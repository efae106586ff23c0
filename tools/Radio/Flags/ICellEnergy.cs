namespace OnboardDecoder.Signals;

/// <summary>The energy in each column of one slot after another.</summary>
internal interface ICellEnergy
{
    /// <summary>Gives the next slot. Returns false if the recording holds less than half of it.</summary>
    bool Next(Span<float> energies);
}
