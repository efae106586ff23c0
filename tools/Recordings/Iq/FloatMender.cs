namespace OnboardDecoder.Recordings;

/// <summary>
/// Silences float samples that are not numbers, are infinite or are absurdly large, since one of them would spoil every
/// filter that it enters. Real damage comes as a few samples or a few stretches. Integers that are read as floats give
/// such samples all over, and are refused.
/// </summary>
internal sealed class FloatMender(string name, Action<string> note)
{
    // Full scale is 1, but some programs write floats on the scale of 32-bit integers.
    private const float AbsurdMagnitude = 1e12f;

    // Among misread integers, a stretch of damage begins about every fifth sample.
    private const int LeastSamplesPerStretch = 20;
    private const int StretchesAlwaysAllowed = 100;

    private const string Damage = "not a number, infinite or absurdly large";

    private long _samples;
    private long _damaged;
    private long _stretches;
    private long _placeAfterDamage = -1;

    public void Mend(Span<float> i, Span<float> q)
    {
        long damagedBefore = _damaged;
        long firstPlace = 0;
        for (int sample = 0; sample < i.Length; sample++)
        {
            // A comparison with a NaN is false.
            if (Math.Abs(i[sample]) + Math.Abs(q[sample]) < AbsurdMagnitude)
                continue;

            i[sample] = 0;
            q[sample] = 0;
            if (_damaged == 0)
                firstPlace = _samples + sample;
            Count(_samples + sample);
        }

        _samples += i.Length;
        if (_stretches > StretchesAlwaysAllowed + _samples / LeastSamplesPerStretch)
            throw NotOfFloats();

        // Live input may never end, so the first is reported at once.
        if (damagedBefore == 0 && _damaged > 0)
            note($"{name}: sample {firstPlace:N0} is {Damage}. It is read as silence, as are any others like it.");
    }

    /// <summary>Call once, after the last sample.</summary>
    public void Finish()
    {
        if (_damaged > 0 && _damaged == _samples)
            throw NotOfFloats();
        if (_damaged > 1)
            note($"{name}: {_damaged:N0} of its {_samples:N0} samples were read as silence.");
    }

    private void Count(long place)
    {
        if (place != _placeAfterDamage)
            _stretches++;
        _placeAfterDamage = place + 1;
        _damaged++;
    }

    private InputException NotOfFloats() =>
        new(
            name,
            $"each of {_damaged:N0} among its first {_samples:N0} samples is {Damage}. "
                + "Is the file damaged, or not of floats?"
        );
}
