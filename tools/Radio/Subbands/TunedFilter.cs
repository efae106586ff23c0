using System.Numerics;

namespace OnboardDecoder.Signals;

/// <summary>A low-pass filter that has been moved to another frequency. What passes it is not moved.</summary>
internal sealed class TunedFilter
{
    public TunedFilter(float[] taps, double hertz)
    {
        Hertz = hertz;
        Cosines = new float[taps.Length];
        Sines = new float[taps.Length];
        for (int tap = 0; tap < taps.Length; tap++)
        {
            int fromCentre = tap - taps.Length / 2;
            Complex tuned = taps[tap] * Vectors.Turn(hertz * fromCentre / Signal.SampleRate);
            Cosines[tap] = (float)tuned.Real;
            Sines[tap] = (float)tuned.Imaginary;
        }
    }

    public double Hertz { get; }

    public float[] Cosines { get; }

    public float[] Sines { get; }

    /// <summary>So many copies of a filter, evenly spread over a band that is centred on 0 Hz.</summary>
    public static TunedFilter[] Across(float[] taps, double widthHertz, int count)
    {
        var filters = new TunedFilter[count];
        for (int index = 0; index < count; index++)
            filters[index] = new TunedFilter(taps, widthHertz * ((index + 0.5) / count - 0.5));
        return filters;
    }
}
