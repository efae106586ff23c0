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
) : ICellEnergy
{
    private const int SamplesPerPart = Signal.SamplesPerSlot / CellEnergy.PartsPerSlot;

    private readonly ColumnMeter _partMeter = new(window, SamplesPerPart);
    private long _slot;

    public bool Next(Span<float> energies)
    {
        long middleSample = _slot * baseband.SamplesPerSlot + baseband.SamplesPerSlot / 2;
        if (baseband.Length < middleSample)
        {
            energies.Clear();
            return false;
        }

        for (int part = 0; onPart != null && part < CellEnergy.PartsPerSlot; part++)
        {
            for (int subband = 0; subband < window.Plan.Count; subband++)
                _partMeter.Measure(subband, _slot * Signal.SamplesPerSlot + part * SamplesPerPart, energies);
            onPart(energies);
        }

        map.Arrived(_slot).CopyTo(energies);
        _slot++;
        return true;
    }
}
