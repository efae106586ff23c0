using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>The soft bits of one aligned frame, and what its symbols say of where it begins and ends.</summary>
/// <remarks>A shift is the number of whole bits by which the frame starts later than its alignment says.</remarks>
internal sealed class Demodulator
{
    /// <summary>How many whole bits the frame's start may still be off.</summary>
    public const int MaxShift = 10;

    // At the greatest shift, a fragment's closing boundary and that boundary's neighbour must still be in the cut.
    private const int MarginBits = MaxShift + 2;

    // Tuned: a symbol speaks for the signal's presence if its size is within this share of the amplitude.
    private const float PresenceTolerance = 0.45f;

    private readonly HopSymbols[] _fragments;

    // The fragments that the frame is thought to fill. Only they are used for measuring it.
    private readonly HopSymbols[] _sure;
    private readonly float _amplitude;

    /// <param name="airBits">The frame's length, or the most that it may be.</param>
    /// <param name="sure">How many fragments the frame is thought to have at least.</param>
    public Demodulator(Dehopper dehopper, Alignment frame, int airBits, int sure)
    {
        _fragments = new HopSymbols[(airBits + Units.FragmentBits - 1) / Units.FragmentBits];
        foreach ((int fragment, Signal cut) in dehopper.Cut(frame, _fragments.Length, MarginBits).Index())
        {
            int bits = Math.Min(Units.FragmentBits, airBits - fragment * Units.FragmentBits);
            _fragments[fragment] = new HopSymbols(HopSymbols.Unturned(cut), MarginBits, bits);
        }

        _sure = _fragments[..sure];
        _amplitude = (float)(Vectors.Median(_sure.Select(symbols => (double)symbols.Amplitude)) + Vectors.Tiny);
    }

    /// <summary>The likely shifts, best first.</summary>
    public IEnumerable<int> Shifts()
    {
        IEnumerable<int> shifts = Enumerable.Range(-MaxShift, 2 * MaxShift + 1);
        float[] fits = new float[2 * MaxShift + 1];
        foreach (HopSymbols symbols in _sure)
            AddFits(symbols, fits);
        return shifts.OrderByDescending(shift => fits[MaxShift + shift]);
    }

    /// <summary>The bit after which the signal seems to end, counted over all fragments.</summary>
    public int End(int shift)
    {
        // The evidence rises while the symbols have the signal's size, and falls after that. Its peak is the end.
        float evidence = 0;
        float peak = 0;
        int end = 0;
        for (int bit = 0; bit < _fragments.Length * Units.FragmentBits; bit++)
        {
            float level = _fragments[bit / Units.FragmentBits].Level(shift + bit % Units.FragmentBits);
            float sizeError = Math.Abs(Math.Abs(level) / _amplitude - 1);
            evidence += PresenceTolerance - float.MinNative(1, sizeError);
            if (evidence > peak)
            {
                peak = evidence;
                end = bit + 1;
            }
        }

        return end;
    }

    /// <summary>Log-likelihood ratios of the coded bits, positive for 1.</summary>
    public float[] SoftBits(int shift)
    {
        static int CodedBits(HopSymbols symbols) => symbols.Bits - PayloadCode.GuardBits;

        // As a median over the fragments, the noise ignores the collided ones.
        int firstBoundary = shift + PayloadCode.GuardBits;
        double NoiseIn(HopSymbols symbols) => symbols.Errors(firstBoundary, CodedBits(symbols), _amplitude).Average();
        float noise = (float)Vectors.Median(_sure.Select(NoiseIn));

        float[] soft = new float[_fragments.Sum(CodedBits)];
        foreach ((int fragment, HopSymbols symbols) in _fragments.Index())
        {
            Span<float> bits = soft.AsSpan(fragment * PayloadCode.CodedBitsInAFragment, CodedBits(symbols));
            symbols.WriteSoftBits(firstBoundary, _amplitude, noise, bits);
        }

        return soft;
    }

    /// <summary>Adds how well each shift suits a fragment: the signal must fill it, and begin with two zeros.</summary>
    private void AddFits(HopSymbols symbols, float[] fits)
    {
        Span<float> levels = stackalloc float[Units.FragmentBits + 2 * MaxShift];
        for (int index = 0; index < levels.Length; index++)
            levels[index] = Math.Clamp(symbols.Level(index - MaxShift) / _amplitude, -1, 1);

        for (int first = 0; first < fits.Length; first++)
        {
            ReadOnlySpan<float> inside = levels.Slice(first + 1, Units.FragmentBits - 1);

            // The symbols on the two sides of a zero disagree, so this is -1 at best.
            float guardAgreement = (levels[first] + levels[first + 2]) * levels[first + 1] / 2;
            fits[first] += Vectors.Dot(inside, inside) - guardAgreement;
        }
    }
}
