namespace OnboardDecoder.Signals;

/// <summary>
/// The window's slots as they arrived, for the count of busy cells and for pictures. Each must be taken before
/// anything in it is cancelled.
/// </summary>
/// <param name="onPart">Sees the energies of each part of a slot.</param>
internal sealed class ArrivingEnergy(Baseband baseband, EnergyMap map, Action<ReadOnlySpan<float>>? onPart)
    : ICellEnergy
{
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
            map.MeasurePart(_slot, part, CellEnergy.PartsPerSlot, energies);
            onPart(energies);
        }

        map.Arrived(_slot).CopyTo(energies);
        _slot++;
        return true;
    }
}
