using System.Numerics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Coherent GMSK for one aligned frame. At each bit boundary the phase is a quarter turn on from the last, one way or
/// the other. Turned back by that, it is a symbol of +1 or -1, and a bit is 1 where two symbols in a row agree.
/// </summary>
/// <remarks>
/// A shift is the number of whole bits by which the frame starts later than its alignment says. The constants that are
/// called tuned have no derivation: judge a change to them by <c>obdec study --topic payloads</c>.
/// </remarks>
internal sealed class Demodulator
{
    /// <summary>How many whole bits the frame's start may still be off.</summary>
    public const int MaxShift = 10;

    // At the greatest shift, a fragment's closing boundary and that boundary's neighbour must still be in the cut.
    private const int MarginBits = MaxShift + 2;

    // Tuned: the noise at a symbol is measured over so many symbols to each side.
    private const int NoiseReach = 6;

    // Tuned: local noise above this many times the frame's is taken for a collision, and its excess counts more.
    private const double CollisionThreshold = 2;
    private const double CollisionPenalty = 2;

    // Tuned: however clean a frame looks, these limit the trust in its symbols and in its bits.
    private const double LeastNoise = 0.01;
    private const float MostCertain = 12;

    // Tuned: a symbol speaks for the signal's presence if its size is within this share of the amplitude.
    private const double PresenceTolerance = 0.45;

    // The matched filter leaves this much of each neighbouring symbol in quadrature.
    private const double Crosstalk = 0.34;

    // The error that the filters leave in a signal without noise.
    private const double Distortion = 0.007;

    // This is -25 dB. Less noise cannot be told from the distortion.
    private const double LeastNoiseToSignal = 0.00316;

    // This keeps the measured noise above 0.
    private const double TraceOfNoise = 1e-9;

    private static readonly Complex[] MatchedTaps = Filters.Tune(Filters.Matched, 0);

    // For each fragment, a symbol for each bit boundary, margins included.
    private readonly Complex[][] _symbols;

    // Those of the fragments that the frame is thought to fill. Only they are used for measuring it.
    private readonly Complex[][] _sureSymbols;
    private readonly double _amplitude;

    /// <param name="sure">How many of the fragments the frame is thought to fill.</param>
    public Demodulator(Dehopper dehopper, Alignment frame, int fragments, int sure)
    {
        Complex[][] cuts = dehopper.Cut(frame, fragments, MarginBits);
        _symbols = Array.ConvertAll(cuts, Symbols);
        _sureSymbols = [.. _symbols.Take(sure)];
        _amplitude = Vectors.Median(_sureSymbols.Select(Amplitude)) + Vectors.Tiny;
    }

    /// <summary>The likely shifts, best first.</summary>
    public IEnumerable<int> Shifts()
    {
        IEnumerable<int> shifts = Enumerable.Range(-MaxShift, 2 * MaxShift + 1);
        return shifts.OrderByDescending(shift => _sureSymbols.Sum(symbols => Fit(symbols, shift)));
    }

    /// <summary>The bit after which the signal seems to end, counted over all fragments.</summary>
    public int End(int shift)
    {
        // The evidence rises while the symbols have the signal's size, and falls after that. Its peak is the end.
        double evidence = 0;
        double peak = 0;
        int bitsSeen = 0;
        int end = 0;
        foreach (Complex symbol in _symbols.SelectMany(symbols => Inside(symbols, shift)))
        {
            bitsSeen++;
            double sizeError = Math.Abs(Math.Abs(symbol.Real) / _amplitude - 1);
            evidence += PresenceTolerance - Math.Min(1, sizeError);
            if (evidence > peak)
            {
                peak = evidence;
                end = bitsSeen;
            }
        }

        return end;
    }

    /// <summary>
    /// Log-likelihood ratios of the coded bits. Each is weighed by how far the symbols around it stray from a clean
    /// signal, so the collided part of a fragment counts for little or nothing.
    /// </summary>
    public float[] SoftBits(int shift)
    {
        double frameNoise = Math.Max(Noise(shift), LeastNoise);
        List<float> soft = new(_symbols.Length * PayloadCode.CodedBitsInAFragment);
        foreach (Complex[] symbols in _symbols)
        {
            double[] ratios = SymbolRatios(symbols, shift, frameNoise);
            for (int bit = PayloadCode.GuardBits; bit < Units.FragmentBits; bit++)
                soft.Add(RatioOfAgreeing(ratios[bit], ratios[bit + 1]));
        }

        return [.. soft];
    }

    /// <summary>A bit's energy over the noise's density, in dB. Above 13 it reads low, and 25 at most.</summary>
    public double SignalToNoise(int shift)
    {
        // The noise is measured for one axis, and there are two.
        double noiseToSignal = 2 * (Noise(shift) - Distortion);
        return -10 * Math.Log10(Math.Max(LeastNoiseToSignal, noiseToSignal));
    }

    /// <summary>A fragment's symbols without their margins.</summary>
    private static ArraySegment<Complex> Inside(Complex[] symbols, int shift) =>
        new(symbols, MarginBits + shift, Units.FragmentBits);

    /// <summary>Filters a cut at each bit boundary, and turns the results onto the real axis.</summary>
    private static Complex[] Symbols(Complex[] cut)
    {
        const double TurnsPerBit = 0.25;
        var symbols = new Complex[cut.Length / Dehopper.SamplesPerBit];
        for (int bit = 0; bit < symbols.Length; bit++)
        {
            Complex filtered = Filters.At(cut, MatchedTaps, bit * Dehopper.SamplesPerBit);
            symbols[bit] = filtered * Vectors.Turn(-bit * TurnsPerBit);
        }

        Complex turnBack = Complex.FromPolarCoordinates(1, -CarrierPhase(symbols));
        return Array.ConvertAll(symbols, symbol => symbol * turnBack);
    }

    /// <summary>
    /// Each hop starts at a phase of its own. The squared symbols give it up to a sign, on which no bit depends.
    /// </summary>
    private static double CarrierPhase(Complex[] symbols)
    {
        Complex sumOfSquares = 0;
        foreach (Complex symbol in Inside(symbols, shift: 0))
            sumOfSquares += symbol * symbol;
        return sumOfSquares.Phase / 2;
    }

    private static double Amplitude(Complex[] symbols) =>
        Math.Sqrt(Inside(symbols, shift: 0).Average(symbol => symbol.Real * symbol.Real));

    /// <summary>The log-likelihood ratio that two symbols agree, from the ratio of each: the tanh rule.</summary>
    private static float RatioOfAgreeing(double one, double other)
    {
        double ratio = 2 * Math.Atanh(Math.Tanh(one / 2) * Math.Tanh(other / 2));
        return Math.Clamp((float)ratio, -MostCertain, MostCertain);
    }

    /// <summary>The variance to assume at one symbol, which is never less than the whole frame's.</summary>
    private static double NoiseAround(double[] errors, int boundary, double frameNoise)
    {
        int from = Math.Max(PayloadCode.GuardBits, boundary - NoiseReach);
        int to = Math.Min(Units.FragmentBits, boundary + NoiseReach);
        double local = Vectors.Mean(errors.AsSpan(from..to));
        double excess = Math.Max(0, local - CollisionThreshold * frameNoise);
        return Math.Max(frameNoise, local + CollisionPenalty * excess);
    }

    /// <summary>How well a shift suits a fragment: the signal must fill it, and begin with two zeros.</summary>
    private double Fit(Complex[] symbols, int shift)
    {
        double Level(int boundary) => Math.Clamp(symbols[MarginBits + shift + boundary].Real / _amplitude, -1, 1);

        double energy = 0;
        for (int boundary = 1; boundary < Units.FragmentBits; boundary++)
        {
            double level = Level(boundary);
            energy += level * level;
        }

        // The symbols on the two sides of a zero disagree, so this is -1 at best.
        double guardAgreement = (Level(0) * Level(1) + Level(1) * Level(2)) / 2;
        return energy - guardAgreement;
    }

    /// <summary>The log-likelihood ratio of each symbol after the guard bits, for Gaussian noise.</summary>
    private double[] SymbolRatios(Complex[] symbols, int shift, double frameNoise)
    {
        double[] errors = Errors(symbols, shift);
        double[] ratios = new double[Units.FragmentBits + 1];
        for (int boundary = PayloadCode.GuardBits; boundary < ratios.Length; boundary++)
        {
            double level = symbols[MarginBits + shift + boundary].Real / _amplitude;
            ratios[boundary] = 2 * level / NoiseAround(errors, boundary, frameNoise);
        }

        return ratios;
    }

    /// <summary>The variance of the frame's symbols. As a median over fragments, it ignores collided ones.</summary>
    private double Noise(int shift)
    {
        double NoiseIn(Complex[] symbols) =>
            Vectors.Mean(Errors(symbols, shift).AsSpan(PayloadCode.GuardBits..Units.FragmentBits));

        return Vectors.Median(_sureSymbols.Select(NoiseIn)) + TraceOfNoise;
    }

    /// <summary>The squared distance, for one axis, from each scaled symbol to the nearest clean one.</summary>
    private double[] Errors(Complex[] symbols, int shift)
    {
        double[] errors = new double[Units.FragmentBits + 1];
        for (int boundary = 0; boundary < errors.Length; boundary++)
        {
            int index = MarginBits + shift + boundary;
            int before = Math.Sign(symbols[index - 1].Real);
            int after = Math.Sign(symbols[index + 1].Real);
            var clean = new Complex(Math.Sign(symbols[index].Real), Crosstalk * (after - before));
            errors[boundary] = Vectors.Power(symbols[index] / _amplitude - clean) / 2;
        }

        return errors;
    }
}
