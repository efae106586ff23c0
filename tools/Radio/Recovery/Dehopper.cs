using System.Numerics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>Cuts a frame's fragments out of the baseband, each moved to 0 Hz and at four samples a bit.</summary>
internal sealed class Dehopper
{
    public const int SamplesPerBit = 4;
    public const double SampleRate = SamplesPerBit * Units.BitsPerSecond;
    public const int FragmentSamples = SamplesPerBit * Units.FragmentBits;

    // The low-pass filter is a cubic B-spline: this many moving averages in a row, each one output sample long.
    // Their nulls fall on everything that would fold onto the signal. Together they are one bit long.
    private const int SplineOrder = 4;

    private readonly Baseband _baseband;
    private readonly HopMap _hops;
    private readonly float[] _lowPass;

    // The real and imaginary parts of that filter, moved to the current fragment's frequency.
    private readonly float[] _cosines;
    private readonly float[] _sines;

    // The current fragment's samples, as the baseband has them.
    private float[] _i = [];
    private float[] _q = [];

    public Dehopper(Baseband baseband, HopMap hops)
    {
        _baseband = baseband;
        _hops = hops;
        _lowPass = SplineFilter(baseband.Placement.SamplesPerBit);
        _cosines = new float[_lowPass.Length];
        _sines = new float[_lowPass.Length];
    }

    /// <summary>What is left of a signal that lies so far from where it was thought to be.</summary>
    public static double Gain(double hertz)
    {
        if (hertz == 0)
            return 1;

        double gainOfOneAverage = double.SinPi(hertz / SampleRate) / (Math.PI * hertz / SampleRate);
        return Math.Pow(gainOfOneAverage, SplineOrder);
    }

    /// <summary>Hz from the channel's centre to a fragment's place on grid 0.</summary>
    public double HopHertz(int sequence, int fragment) =>
        ChannelPlacement.Hertz(_baseband.Placement.Rate, _hops.Column(sequence, fragment));

    /// <summary>The fragments, each with <paramref name="marginBits"/> before and after it.</summary>
    public Complex[][] Cut(Alignment frame, int fragments, int marginBits)
    {
        var cuts = new Complex[fragments][];
        for (int fragment = 0; fragment < fragments; fragment++)
        {
            double firstBit = frame.Start + fragment * Units.FragmentBits - marginBits;
            int length = FragmentSamples + 2 * SamplesPerBit * marginBits;
            double hopHertz = HopHertz(frame.Sequence, fragment) * (1 + frame.Stretch);
            double hertz = hopHertz + frame.Hertz + frame.DriftAt(fragment);

            LoadSamples(firstBit, length);
            TuneFilter(hertz);
            cuts[fragment] = FilterAndMixDown(length, hertz, frame.Drift);
        }

        return cuts;
    }

    private static float[] SplineFilter(int length)
    {
        float[] taps = new float[length];
        for (int tap = 0; tap < length; tap++)
        {
            double fromCentre = Math.Abs((double)SplineOrder * tap / length - SplineOrder / 2);
            taps[tap] = (float)(CubicBSpline(fromCentre) * SplineOrder / length);
        }

        return taps;
    }

    /// <summary>The textbook polynomial, at a distance of 0 to 2 from its centre. Its area is 1.</summary>
    private static double CubicBSpline(double x)
    {
        if (x < 1)
            return (4 - 6 * x * x + 3 * x * x * x) / 6;
        return Math.Pow(2 - x, 3) / 6;
    }

    /// <summary>Fetches what the filter needs for so many outputs, the first of them centred on this bit.</summary>
    private void LoadSamples(double firstBit, int outputs)
    {
        int inputsPerBit = _baseband.Placement.SamplesPerBit;
        int needed = outputs * (inputsPerBit / SamplesPerBit) + _lowPass.Length;
        if (_i.Length < needed)
        {
            _i = new float[needed];
            _q = new float[needed];
        }

        long first = (long)Math.Round(firstBit * inputsPerBit) - _lowPass.Length / 2;
        _baseband.Copy(first, _i.AsSpan(0, needed), _q.AsSpan(0, needed));
    }

    /// <summary>Moving the short filter to the signal costs far less than moving every sample to 0 Hz.</summary>
    private void TuneFilter(double hertz)
    {
        Complex step = Vectors.Turn(-hertz / _baseband.Placement.WorkingRate);
        Complex phasor = 1;
        for (int tap = 0; tap < _lowPass.Length; tap++)
        {
            _cosines[tap] = _lowPass[tap] * (float)phasor.Real;
            _sines[tap] = _lowPass[tap] * (float)phasor.Imaginary;
            phasor *= step;
        }
    }

    /// <param name="hertz">The carrier's frequency in the middle of the cut.</param>
    /// <param name="drift">Hz/s.</param>
    private Complex[] FilterAndMixDown(int length, double hertz, double drift)
    {
        int inputsPerOutput = _baseband.Placement.SamplesPerBit / SamplesPerBit;
        var output = new Complex[length];
        for (int index = 0; index < length; index++)
        {
            int first = index * inputsPerOutput;
            Complex filtered = Vectors.Dot(_cosines, _sines, _i.AsSpan(first), _q.AsSpan(first));
            double seconds = (index - length / 2) / SampleRate;
            double carrierTurns = (hertz + drift * seconds / 2) * seconds;
            output[index] = filtered * Vectors.Turn(-carrierTurns);
        }

        return output;
    }
}
