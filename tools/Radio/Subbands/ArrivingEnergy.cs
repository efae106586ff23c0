namespace OnboardDecoder.Signals;

/// <summary>
/// The window's slots as they arrived, for pictures. Each must be taken before
/// anything in it is cancelled.
/// </summary>
/// <param name="onPart">Sees the energies of each part of a slot.</param>
internal sealed class ArrivingEnergy(Baseband baseband, SubbandWindow window, Action<ReadOnlySpan<float>>? onPart)
{
    private const int SamplesPerPart = Signal.SamplesPerSlot / LevelMeter.PartsPerSlot;

    private readonly ColumnMeter _partMeter = new(window, SamplesPerPart);
    private readonly float[] _part = new float[window.Plan.Columns];
    private long _slot;

    /// <summary>Takes the next slot. Returns false if the recording holds less than half of it.</summary>
    public bool Next()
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

        _slot++;
        return true;
    }
}
