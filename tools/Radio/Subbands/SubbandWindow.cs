using System.Numerics;

namespace OnboardDecoder.Signals;

/// <summary>
/// The last few seconds of every subband, less whatever has been cancelled. Samples are numbered from the recording's
/// start, and those outside the window read as 0.
/// </summary>
internal sealed class SubbandWindow
{
    // A cut may begin between two samples. It is timed to within this part of one.
    private const int StepsPerSample = 32;

    // The filters that do so leave a hop as it is, and weaken what lies near half the sample rate.
    private const int InterpolationTaps = 8;
    private const double InterpolationHertz = 780;

    private static readonly float[][] Interpolators =
    [
        .. Enumerable
            .Range(0, StepsPerSample + 1)
            .Select(step => Filters.LowPass(InterpolationTaps, InterpolationHertz, (double)step / StepsPerSample)),
    ];

    // A ring for each subband: a sample lies at its number modulo their length.
    private readonly float[][] _i;
    private readonly float[][] _q;
    private readonly int _ringLength;

    public SubbandWindow(SubbandPlan plan, int slots)
    {
        Plan = plan;
        Slots = slots;
        _ringLength = slots * Signal.SamplesPerSlot;
        _i = [.. Enumerable.Range(0, plan.Count).Select(_ => new float[_ringLength])];
        _q = [.. Enumerable.Range(0, plan.Count).Select(_ => new float[_ringLength])];
    }

    public SubbandPlan Plan { get; }

    /// <summary>The most slots that the window holds.</summary>
    public int Slots { get; }

    public long FirstSlot => Math.Max(0, EndSlot - Slots);

    /// <summary>The slot after the newest.</summary>
    public long EndSlot { get; private set; }

    /// <summary>Whether the recording has ended, so that no more slots will come.</summary>
    public bool HasEnded { get; private set; }

    /// <summary>Moves the window on. The new slots must then be filled through <see cref="Store"/>.</summary>
    public void Extend(int slots, bool isLast)
    {
        EndSlot += slots;
        HasEnded = isLast;
    }

    /// <summary>Whether waiting would bring no more of the slots before this one.</summary>
    public bool HasReached(double slot) => HasEnded || slot <= EndSlot;

    /// <summary>
    /// Sets some samples of every subband, all in one slot. Each comes from a spectrum whose negative bins wrap round
    /// to its end.
    /// </summary>
    public void Store(long firstSample, Complex[][] spectra)
    {
        int inRing = (int)(firstSample % _ringLength);
        for (int subband = 0; subband < _i.Length; subband++)
        {
            int bin = (Plan.LowestHarmonic + subband) & (spectra[0].Length - 1);
            Span<float> i = _i[subband].AsSpan(inRing, spectra.Length);
            Span<float> q = _q[subband].AsSpan(inRing, spectra.Length);
            for (int sample = 0; sample < spectra.Length; sample++)
            {
                Complex value = spectra[sample][bin];
                i[sample] = (float)value.Real;
                q[sample] = (float)value.Imaginary;
            }
        }
    }

    public Signal Read(int subband, long first, int count, Signal? into = null)
    {
        into?.Clear();
        Signal samples = into ?? new Signal(count);
        foreach (Run run in RunsInRing(subband, first, count))
        {
            Array.Copy(_i[subband], run.InRing, samples.I, run.InSignal, run.Count);
            Array.Copy(_q[subband], run.InRing, samples.Q, run.InSignal, run.Count);
        }

        return samples;
    }

    /// <summary>
    /// Takes a multiple of some samples away from a subband, from its sample <paramref name="first"/> on.
    /// </summary>
    public void Subtract(int subband, long first, Signal samples, Complex gain)
    {
        Signal left = Read(subband, first, samples.Length);
        left.Add(samples, -gain);
        foreach (Run run in RunsInRing(subband, first, samples.Length))
        {
            Array.Copy(left.I, run.InSignal, _i[subband], run.InRing, run.Count);
            Array.Copy(left.Q, run.InSignal, _q[subband], run.InRing, run.Count);
        }
    }

    /// <summary>The samples of a place, moved to 0 Hz. The first lies on the place's first bit boundary.</summary>
    public Signal Cut(HopPlace place)
    {
        double exactFirst = place.FirstBit * Signal.SamplesPerBit;
        long first = (long)Math.Floor(exactFirst);
        int subband = Plan.Nearest(place.Hertz);
        Signal samples = Read(subband, first, place.Bits * Signal.SamplesPerBit);

        double middle = place.MiddleBit * Signal.SamplesPerBit - first;
        Signal centred = samples.Moved(middle, Plan.Hertz(subband) - place.Hertz, -place.Drift);
        return centred.Filtered(Interpolators[(int)Math.Round((exactFirst - first) * StepsPerSample)]);
    }

    /// <summary>The part of some samples that the window holds. It is two runs if it passes the ring's end.</summary>
    private Run[] RunsInRing(int subband, long first, int count)
    {
        long from = Math.Max(first, FirstSlot * Signal.SamplesPerSlot);
        long to = Math.Min(first + count, EndSlot * Signal.SamplesPerSlot);
        if (!Plan.Has(subband) || from >= to)
            return [];

        int inRing = (int)(from % _ringLength);
        var head = new Run(inRing, (int)(from - first), (int)Math.Min(to - from, _ringLength - inRing));
        int rest = (int)(to - from) - head.Count;
        return rest == 0 ? [head] : [head, new Run(0, head.InSignal + head.Count, rest)];
    }

    private readonly record struct Run(int InRing, int InSignal, int Count);
}
