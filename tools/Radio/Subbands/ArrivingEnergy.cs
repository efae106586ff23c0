namespace OnboardDecoder.Signals;

/// <summary>
/// The window's slots as they arrived, for the count of busy cells and for pictures. Each must be taken before
/// anything in it is cancelled.
/// </summary>
/// <param name="onPart">Sees the energies of each part of a slot.</param>
internal sealed class ArrivingEnergy(
    Baseband baseband,
    SubbandWindow window,
    EnergyMap map,
    Action<ReadOnlySpan<float>>? onPart
) : ICellLevels
{
    private const int SamplesPerPart = Signal.SamplesPerSlot / LevelMeter.PartsPerSlot;

    private readonly ColumnMeter _partMeter = new(window, SamplesPerPart);
    private readonly float[] _part = new float[window.Plan.Columns];
    private long _slot;

    public bool Next(Span<int> levels)
    {
        long middleSample = _slot * baseband.SamplesPerSlot + baseband.SamplesPerSlot / 2;
        if (baseband.Length < middleSample)
            return false;

        for (int part = 0; onPart != null && part < LevelMeter.PartsPerSlot; part++)
        {
            for (int subband = 0; subband < window.Plan.Count; subband++)
                _partMeter.Measure(subband, _slot * Signal.SamplesPerSlot + part * SamplesPerPart, _part);
            onPart(_part);
        }

        float[] energies = map.Arrived(_slot);
        for (int column = 0; column < levels.Length; column++)
            levels[column] = (int)Level.Of(energies[column]);
        _slot++;
        return true;
    }
}
