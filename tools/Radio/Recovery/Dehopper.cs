using System.Numerics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>Where a frame is thought to be.</summary>
/// <param name="Start">Bits from the recording's start to the first fragment's.</param>
/// <param name="Hertz">Above grid 0, at that moment.</param>
/// <param name="Drift">Hz/s.</param>
/// <param name="Stretch">The share by which the hops lie further apart than they should, through a clock's error or Doppler.</param>
public readonly record struct Alignment(int Sequence, double Start, double Hertz, double Drift, double Stretch = 0);

/// <summary>Cuts a frame's fragments out of the baseband, each moved to 0 Hz and at four samples a bit.</summary>
internal sealed class Dehopper
{
    public const int SamplesPerBit = 4;
    public const double SampleRate = SamplesPerBit * Units.ColumnHertz;
    public const int FragmentSamples = SamplesPerBit * Units.FragmentBits;

    private readonly Baseband _baseband;
    private readonly HopMap _hops;
    private readonly float[] _shape;
    private readonly float[] _cosines;
    private readonly float[] _sines;
    private float[] _i = [];
    private float[] _q = [];

    public Dehopper(Baseband baseband, HopMap hops)
    {
        _baseband = baseband;
        _hops = hops;

        // A cubic B-spline, whose nulls fall on everything that would fold onto the signal.
        int length = baseband.Placement.SamplesPerBit;
        _shape =
        [
            .. Enumerable
                .Range(0, length)
                .Select(tap => Math.Abs(4.0 * tap / length - 2))
                .Select(x => (float)((x < 1 ? 4 - 6 * x * x + 3 * x * x * x : Math.Pow(2 - x, 3)) / 6 * 4 / length)),
        ];
        _cosines = new float[length];
        _sines = new float[length];
    }

    /// <summary>What is left of a signal that lies so far from where it was thought to be.</summary>
    public static double Gain(double hertz) =>
        hertz == 0 ? 1 : Math.Pow(double.SinPi(hertz / SampleRate) / (Math.PI * hertz / SampleRate), 4);

    /// <summary>Hz from the channel's centre to a fragment's place on grid 0.</summary>
    public double HopHertz(int sequence, int fragment) =>
        ChannelPlacement.Hertz(_baseband.Placement.Rate, _hops.Column(sequence, fragment));

    /// <summary>The fragments, each with <paramref name="marginBits"/> before and after it.</summary>
    public Complex[][] Cut(Alignment frame, int fragments, int marginBits) =>
        [.. Enumerable.Range(0, fragments).Select(fragment => CutOne(frame, fragment, marginBits))];

    private Complex[] CutOne(Alignment frame, int fragment, int marginBits)
    {
        int perBit = _shape.Length,
            step = perBit / SamplesPerBit;
        var output = new Complex[FragmentSamples + 2 * SamplesPerBit * marginBits];
        int needed = output.Length * step + perBit;
        if (_i.Length < needed)
            (_i, _q) = (new float[needed], new float[needed]);
        _baseband.Copy(
            (long)Math.Round((frame.Start + fragment * Units.FragmentBits - marginBits) * perBit) - perBit / 2,
            _i.AsSpan(0, needed),
            _q.AsSpan(0, needed)
        );

        double hertz =
            HopHertz(frame.Sequence, fragment) * (1 + frame.Stretch)
            + frame.Hertz
            + frame.Drift * (fragment + 0.5) * Units.SlotSeconds;
        Complex phasor = 1,
            turn = Vectors.Turn(-hertz / _baseband.Placement.WorkingRate);
        for (int tap = 0; tap < perBit; tap++, phasor *= turn)
            (_cosines[tap], _sines[tap]) = (_shape[tap] * (float)phasor.Real, _shape[tap] * (float)phasor.Imaginary);
        for (int index = 0; index < output.Length; index++)
        {
            double seconds = (index - output.Length / 2) / SampleRate;
            output[index] =
                Vectors.Dot(_cosines, _sines, _i.AsSpan(index * step), _q.AsSpan(index * step))
                * Vectors.Turn(-(hertz + frame.Drift * seconds / 2) * seconds);
        }

        return output;
    }
}
