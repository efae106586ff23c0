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

    // In a slot's block, each subband has its samples of I and then those of Q.
    private const int NumbersPerCell = 2 * Signal.SamplesPerSlot;

    // A ring of blocks: a slot lies at its number modulo their count. The window is filled and measured a slot at a
    // time, which then runs straight through memory. A block is made when first needed, so a short recording takes few.
    private readonly float[][] _blocks;

    public SubbandWindow(SubbandPlan plan, int slots)
    {
        Plan = plan;
        Slots = slots;
        _blocks = new float[slots][];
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
        for (long slot = EndSlot; slot < Math.Min(EndSlot + slots, Slots); slot++)
            _blocks[slot] = GC.AllocateUninitializedArray<float>(Plan.Count * NumbersPerCell);
        EndSlot += slots;
        HasEnded = isLast;
    }

    /// <summary>Whether waiting would bring no more of the slots before this one.</summary>
    public bool HasReached(double slot) => HasEnded || slot <= EndSlot;

    /// <summary>Sets a run of samples, all in one slot, for every subband.</summary>
    public void Store(long firstSample, ReadOnlySpan<ComplexLanes> bySubband)
    {
        float[] block = BlockOf(firstSample);
        int inBlock = (int)(firstSample % Signal.SamplesPerSlot);
        foreach (ComplexLanes samples in bySubband)
        {
            samples.I.CopyTo(block, inBlock);
            samples.Q.CopyTo(block, inBlock + Signal.SamplesPerSlot);
            inBlock += NumbersPerCell;
        }
    }

    public Signal Read(int subband, long first, int count, Signal? into = null)
    {
        into?.Clear();
        Signal samples = into ?? new Signal(count);
        (long from, long to) = HeldPart(subband, first, count);
        while (from < to)
        {
            Run run = RunInOneSlot(subband, from, to);
            run.I.CopyTo(samples.I.AsSpan((int)(from - first)));
            run.Q.CopyTo(samples.Q.AsSpan((int)(from - first)));
            from += run.I.Length;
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
        (long from, long to) = HeldPart(subband, first, samples.Length);
        while (from < to)
        {
            Run run = RunInOneSlot(subband, from, to);
            left.I.AsSpan((int)(from - first), run.I.Length).CopyTo(run.I);
            left.Q.AsSpan((int)(from - first), run.Q.Length).CopyTo(run.Q);
            from += run.I.Length;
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

    /// <summary>The part of some samples that the window holds, which may be none.</summary>
    private (long From, long To) HeldPart(int subband, long first, int count)
    {
        long from = Math.Max(first, FirstSlot * Signal.SamplesPerSlot);
        long to = Math.Min(first + count, EndSlot * Signal.SamplesPerSlot);
        return Plan.Has(subband) ? (from, to) : (from, from);
    }

    /// <summary>A subband's samples from one up to another, or up to the end of the first one's slot.</summary>
    private Run RunInOneSlot(int subband, long from, long to)
    {
        int inSlot = (int)(from % Signal.SamplesPerSlot);
        int count = (int)Math.Min(to - from, Signal.SamplesPerSlot - inSlot);
        Span<float> numbers = BlockOf(from).AsSpan(subband * NumbersPerCell + inSlot);
        return new Run(numbers[..count], numbers.Slice(Signal.SamplesPerSlot, count));
    }

    private float[] BlockOf(long sample) => _blocks[sample / Signal.SamplesPerSlot % Slots];

    private readonly ref struct Run(Span<float> i, Span<float> q)
    {
        public Span<float> I { get; } = i;

        public Span<float> Q { get; } = q;
    }
}
