using System.Numerics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Coherent GMSK for one aligned frame. At each bit boundary the phase is a quarter turn on from the last, one way or the
/// other. Turned back by that, it is a symbol of +1 or -1, and a bit is 1 where two symbols in a row agree.
/// </summary>
internal sealed class Demodulator
{
    /// <summary>How many whole bits the frame's start may still be off.</summary>
    public const int MaxShift = 10;

    private const int MarginBits = MaxShift + 2;
    private const int NoiseReach = 6;
    private const float MostCertain = 12;

    // The matched filter leaves this much of each neighbouring symbol in quadrature.
    private const double Crosstalk = 0.34;

    // The error that the filters leave in a signal without noise.
    private const double Distortion = 0.007;

    private static readonly Complex[] MatchedTaps = Filters.Tune(Filters.Matched, 0);

    private readonly Complex[][] _symbols;
    private readonly int _sure;
    private readonly double _amplitude;

    /// <param name="sure">How many of the fragments the frame is thought to fill.</param>
    public Demodulator(Dehopper dehopper, Alignment frame, int fragments, int sure)
    {
        _sure = sure;
        _symbols = [.. dehopper.Cut(frame, fragments, MarginBits).Select(Symbols)];
        _amplitude =
            Vectors.Median(
                _symbols
                    .Take(sure)
                    .Select(symbols => Math.Sqrt(Inside(symbols, 0).Average(symbol => symbol.Real * symbol.Real)))
            ) + 1e-30;
    }

    /// <summary>The likely shifts, best first: the signal must fill each fragment, and begin with two zeros.</summary>
    public IEnumerable<int> Shifts() =>
        Enumerable
            .Range(-MaxShift, 2 * MaxShift + 1)
            .OrderByDescending(shift =>
                _symbols
                    .Take(_sure)
                    .Sum(symbols =>
                    {
                        double Level(int boundary) =>
                            Math.Clamp(symbols[MarginBits + shift + boundary].Real / _amplitude, -1, 1);
                        return Enumerable
                                .Range(1, Units.FragmentBits - 1)
                                .Sum(boundary => Level(boundary) * Level(boundary))
                            - (Level(0) * Level(1) + Level(1) * Level(2)) / 2;
                    })
            );

    /// <summary>The bit after which the signal seems to end, counted over all fragments.</summary>
    public int End(int shift)
    {
        double sum = 0,
            best = 0;
        int end = 0,
            bit = 0;
        foreach (Complex symbol in _symbols.SelectMany(symbols => Inside(symbols, shift)))
        {
            bit++;
            if ((sum += 0.45 - Math.Min(1, Math.Abs(Math.Abs(symbol.Real) / _amplitude - 1))) > best)
                (best, end) = (sum, bit);
        }

        return end;
    }

    /// <summary>
    /// Log-likelihood ratios of the coded bits. Each is weighed by how far the symbols around it stray from a clean signal, so
    /// the collided part of a fragment counts for little or nothing.
    /// </summary>
    public float[] SoftBits(int shift)
    {
        double[][] errors = Errors(shift);
        double noise = Math.Max(Noise(errors), 0.01);
        float[] soft = new float[_symbols.Length * PayloadCode.CodedBitsInAFragment];
        double[] ratios = new double[Units.FragmentBits + 1];
        for (int fragment = 0, bit = 0; fragment < _symbols.Length; fragment++)
        {
            for (int boundary = PayloadCode.GuardBits; boundary <= Units.FragmentBits; boundary++)
            {
                int from = Math.Max(PayloadCode.GuardBits, boundary - NoiseReach),
                    to = Math.Min(Units.FragmentBits, boundary + NoiseReach);
                double local = new ArraySegment<double>(errors[fragment], from, to - from).Average();
                ratios[boundary] =
                    2
                    * _symbols[fragment][MarginBits + shift + boundary].Real
                    / _amplitude
                    / Math.Max(noise, local + 2 * Math.Max(0, local - 2 * noise));
            }

            for (int boundary = PayloadCode.GuardBits; boundary < Units.FragmentBits; boundary++)
            {
                soft[bit++] = Math.Clamp(
                    (float)(2 * Math.Atanh(Math.Tanh(ratios[boundary] / 2) * Math.Tanh(ratios[boundary + 1] / 2))),
                    -MostCertain,
                    MostCertain
                );
            }
        }

        return soft;
    }

    /// <summary>The energy of a bit over the density of the noise, in dB. Above 13 it reads low, and 25 at most.</summary>
    public double SignalToNoise(int shift) =>
        -10 * Math.Log10(Math.Max(0.00316, 2 * (Noise(Errors(shift)) - Distortion)));

    private static ArraySegment<Complex> Inside(Complex[] symbols, int shift) =>
        new(symbols, MarginBits + shift, Units.FragmentBits);

    /// <summary>Each hop starts at a phase of its own. The squared symbols give it up to a sign, which the bits do not depend on.</summary>
    private static Complex[] Symbols(Complex[] cut)
    {
        Complex[] symbols =
        [
            .. Enumerable
                .Range(0, cut.Length / Dehopper.SamplesPerBit)
                .Select(bit => Filters.At(cut, MatchedTaps, bit * Dehopper.SamplesPerBit) * Vectors.Turn(-bit / 4.0)),
        ];
        Complex doubled = Inside(symbols, 0).Aggregate(Complex.Zero, (sum, symbol) => sum + symbol * symbol);
        Complex back = Complex.FromPolarCoordinates(1, -doubled.Phase / 2);
        return [.. symbols.Select(symbol => symbol * back)];
    }

    private double Noise(double[][] errors) =>
        Vectors.Median(
            errors.Take(_sure).Select(fragment => fragment.Skip(PayloadCode.GuardBits).SkipLast(1).Average())
        ) + 1e-9;

    private double[][] Errors(int shift) => [.. _symbols.Select(symbols => Errors(symbols, MarginBits + shift))];

    /// <summary>The squared distance, for each axis, from each symbol to the nearest clean one, in units of the amplitude.</summary>
    private double[] Errors(Complex[] symbols, int first) =>
        [
            .. Enumerable
                .Range(first, Units.FragmentBits + 1)
                .Select(index =>
                    Vectors.Power(
                        symbols[index] / _amplitude
                            - new Complex(
                                Math.Sign(symbols[index].Real),
                                Crosstalk * (Math.Sign(symbols[index + 1].Real) - Math.Sign(symbols[index - 1].Real))
                            )
                    ) / 2
                ),
        ];
}
