using System.Numerics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Coherent GMSK for one hop. At each bit boundary the phase is a quarter turn on from the last, one way or the other.
/// Turned back by that, it is a symbol of +1 or -1, and a bit is 1 where two symbols in a row agree.
/// </summary>
/// <remarks>
/// Boundary 0 is the hop's start, and those in its margins are numbered on from there. The constants that are called
/// tuned have no derivation: judge a change to them by <c>obdec study --topic payloads</c>.
/// </remarks>
internal sealed class HopSymbols
{
    /// <summary>The largest soft bit. However clean a hop looks, it is trusted no further.</summary>
    public const float MostCertain = 12;

    // Tuned: the noise at a symbol is measured over so many symbols to each side.
    private const int NoiseReach = 6;

    // Tuned: local noise above this many times the frame's is taken for a collision, and its excess counts more.
    private const float CollisionThreshold = 2;
    private const float CollisionPenalty = 2;

    // Tuned: no noise is taken to be less than this share of the signal.
    private const float LeastNoise = 0.01f;

    // The matched filter leaves this much of each neighbouring symbol in quadrature.
    private const float Crosstalk = 0.34f;

    // No cut is longer than a header with margins.
    private static readonly Signal QuarterTurnsBack = Signal.Chirp(2 * Units.HeaderBits, 0, 0, -Gmsk.TurnsPerBit, 0);

    private readonly Signal _symbols;
    private readonly int _marginBits;

    /// <param name="unturned">The hop and its margins, as <see cref="Unturned"/> gives them.</param>
    /// <param name="bits">The hop's length, which may end before its cut does.</param>
    public HopSymbols(Signal unturned, int marginBits, int bits)
    {
        _marginBits = marginBits;
        Bits = bits;
        _symbols = new Signal(unturned.Length);
        _symbols.Add(unturned, Complex.FromPolarCoordinates(1, -CarrierPhase(unturned)));

        ReadOnlySpan<float> inside = _symbols.I.AsSpan(marginBits, Bits);
        Amplitude = MathF.Sqrt(Vectors.Dot(inside, inside) / Bits);
    }

    public int Bits { get; }

    public float Amplitude { get; }

    /// <summary>Filters a cut at each bit boundary, and undoes the quarter turn of each bit.</summary>
    public static Signal Unturned(Signal cut)
    {
        int bits = cut.Length / Signal.SamplesPerBit;
        Signal atBoundaries = cut.Filtered(Filters.Matched).OncePerBit(first: 0, bits);
        return atBoundaries.Times(QuarterTurnsBack);
    }

    /// <summary>The symbol at a boundary, on the scale of the recording.</summary>
    public float Level(int boundary) => _symbols.I[_marginBits + boundary];

    /// <summary>
    /// For so many boundaries, the squared distance in one axis from the symbol to the nearest clean one, as a share
    /// of the signal's power.
    /// </summary>
    public float[] Errors(int firstBoundary, int count, float amplitude)
    {
        float[] errors = new float[count];
        float scale = 1 / amplitude;
        for (int index = 0; index < count; index++)
        {
            int symbol = _marginBits + firstBoundary + index;
            float before = MathF.CopySign(Crosstalk, _symbols.I[symbol - 1]);
            float after = MathF.CopySign(Crosstalk, _symbols.I[symbol + 1]);
            float inPhase = Math.Abs(_symbols.I[symbol]) * scale - 1;
            float inQuadrature = _symbols.Q[symbol] * scale - (after - before);
            errors[index] = (inPhase * inPhase + inQuadrature * inQuadrature) / 2;
        }

        return errors;
    }

    /// <summary>
    /// Writes the log-likelihood ratios of the bits from a boundary on. Each is weighed by how far the symbols around
    /// it stray from a clean signal, so the collided part of a hop counts for little or nothing.
    /// </summary>
    /// <param name="noise">The usual value of <see cref="Errors"/> where nothing collides.</param>
    public void WriteSoftBits(int firstBoundary, float amplitude, float noise, Span<float> soft)
    {
        float[] errors = Errors(firstBoundary, soft.Length + 1, amplitude);
        float[] noises = NoiseAroundEach(errors, Math.Max(noise, LeastNoise));
        float previous = 0;
        for (int index = 0; index < errors.Length; index++)
        {
            float ratio = 2 * Level(firstBoundary + index) / (amplitude * noises[index]);
            if (index > 0)
                soft[index - 1] = RatioOfAgreeing(previous, ratio);
            previous = ratio;
        }
    }

    /// <summary>The log-likelihood ratio that two symbols agree, from the ratio of each.</summary>
    private static float RatioOfAgreeing(float one, float other)
    {
        // This line is within 0.07 of log(1 + exp(-x)).
        static float Correction(float x) => float.MaxNative(0, 0.625f - x / 4);

        float weaker = float.MinNative(Math.Abs(one), Math.Abs(other));
        float stronger = float.MaxNative(Math.Abs(one), Math.Abs(other));
        float size = weaker + Correction(stronger + weaker) - Correction(stronger - weaker);

        // For small ratios the line overstates, and the first term of the series is the better value.
        size = float.MinNative(size, weaker * stronger / 2);
        return MathF.CopySign(float.MinNative(size, MostCertain), one * other);
    }

    /// <summary>The variance to assume at each symbol, which is never less than the usual one.</summary>
    private static float[] NoiseAroundEach(float[] errors, float usual)
    {
        Span<double> sumBefore = stackalloc double[errors.Length + 1];
        for (int index = 0; index < errors.Length; index++)
            sumBefore[index + 1] = sumBefore[index] + errors[index];

        float[] noises = new float[errors.Length];
        for (int index = 0; index < errors.Length; index++)
        {
            int from = Math.Max(0, index - NoiseReach);
            int to = Math.Min(errors.Length, index + NoiseReach);
            float local = (float)(sumBefore[to] - sumBefore[from]) / (to - from);
            float excess = float.MaxNative(0, local - CollisionThreshold * usual);
            noises[index] = float.MaxNative(usual, local + CollisionPenalty * excess);
        }

        return noises;
    }

    /// <summary>
    /// Each hop starts at a phase of its own. The squared symbols give it up to a sign, on which no bit depends. Each
    /// counts by its amplitude and not by its power, so that a collided part cannot dominate.
    /// </summary>
    private double CarrierPhase(Signal unturned)
    {
        Signal doubled = unturned.WithPhaseDoubled();
        Complex sum = 0;
        for (int boundary = 0; boundary < Bits; boundary++)
            sum += doubled[_marginBits + boundary];
        return sum.Phase / 2;
    }
}
