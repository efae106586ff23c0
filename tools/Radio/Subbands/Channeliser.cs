using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace OnboardDecoder.Signals;

/// <summary>
/// A polyphase filter bank: one transform gives one sample of every subband. Reading and splitting are separate steps,
/// so that the next samples can be read while the window is in use.
/// </summary>
internal sealed class Channeliser
{
    // Outputs are half a transform apart.
    private const int OutputsPerTransform = Signal.SamplesPerBit / SubbandPlan.ColumnsPerSubband;

    // The filter is so many transforms long.
    private const int TapsPerPlace = SubbandPlan.FilterBits * SubbandPlan.ColumnsPerSubband;

    // Every processor's vectors hold a multiple of this.
    private const int OutputsAtOnce = 4;

    private static readonly Vector<float> AlternatingSigns = new([
        .. Enumerable.Range(0, ComplexLanes.Count).Select(lane => int.IsEvenInteger(lane) ? 1f : -1f),
    ]);

    private readonly Baseband _baseband;
    private readonly SubbandWindow _window;
    private readonly LaneTransform _transform;

    // The filter in the order of its use: for each vector of places in the transform, all the taps that fall there.
    private readonly Vector<float>[] _tapsByPlace;

    // These hold the slots that have been read, with half the filter's length before and after them.
    private readonly float[] _i;
    private readonly float[] _q;
    private int _slotsRead;

    public Channeliser(Baseband baseband, SubbandWindow window, int slotsAtOnce)
    {
        _baseband = baseband;
        _window = window;
        SlotsAtOnce = slotsAtOnce;
        _transform = new LaneTransform(baseband.Band.SamplesPerBit / SubbandPlan.ColumnsPerSubband);
        _tapsByPlace = ByPlace(SubbandPlan.Filter(baseband.Band.SamplesPerBit), _transform.Size);
        _i = new float[slotsAtOnce * baseband.SamplesPerSlot + FilterLength];
        _q = new float[_i.Length];
    }

    public int SlotsAtOnce { get; }

    private int FilterLength => TapsPerPlace * _transform.Size;

    private int InputsPerOutput => _transform.Size / OutputsPerTransform;

    /// <summary>The slots that the baseband must remember: those of one reading, and one to each side.</summary>
    public static int SlotsToRemember(int slotsAtOnce) => slotsAtOnce + 2;

    /// <summary>
    /// Waits for the samples of the slots that follow the window's end. It leaves the window as it is.
    /// </summary>
    public void Read()
    {
        long first = _window.EndSlot * _baseband.SamplesPerSlot;
        _baseband.Copy(first - FilterLength / 2, _i, _q);
        double slotsLeft = Math.Ceiling((double)(_baseband.Length - first) / _baseband.SamplesPerSlot);
        _slotsRead = (int)Math.Clamp(slotsLeft, 0, SlotsAtOnce);
    }

    /// <summary>Adds the slots that have been read to the window.</summary>
    public void Split()
    {
        long firstSlot = _window.EndSlot;
        _window.Extend(_slotsRead, isLast: _slotsRead < SlotsAtOnce);
        Cores.ForEach(_slotsRead, slot => SplitSlot(slot, firstSlot + slot));
    }

    private static Vector<float>[] ByPlace(float[] filter, int transformSize)
    {
        var taps = new Vector<float>[filter.Length / ComplexLanes.Count];
        for (int index = 0; index < taps.Length; index += TapsPerPlace)
        {
            int place = index / TapsPerPlace * ComplexLanes.Count;
            Gather(filter.AsSpan(place), transformSize, taps.AsSpan(index, TapsPerPlace));
        }

        return taps;
    }

    /// <summary>Each transform gives a run of samples of every subband, one in each lane.</summary>
    private void SplitSlot(int slotInBuffer, long slot)
    {
        ComplexLanes[] rented = ArrayPool<ComplexLanes>.Shared.Rent(_transform.Size + _window.Plan.Count);
        Span<ComplexLanes> values = rented.AsSpan(0, _transform.Size);
        Span<ComplexLanes> bySubband = rented.AsSpan(_transform.Size, _window.Plan.Count);
        for (int sample = 0; sample < Signal.SamplesPerSlot; sample += ComplexLanes.Count)
        {
            // If the runs do not fill a slot evenly, the last overlaps the one before it.
            int first = Math.Min(sample, Signal.SamplesPerSlot - ComplexLanes.Count);
            Fold(slotInBuffer * _baseband.SamplesPerSlot + first * InputsPerOutput, values);
            _transform.Forward(values);
            SortBySubband(values, bySubband);
            _window.Store(slot * Signal.SamplesPerSlot + first, bySubband);
        }

        ArrayPool<ComplexLanes>.Shared.Return(rented);
    }

    /// <summary>
    /// Weighs the samples by the filter, and adds up those that lie whole transforms apart. Lane n is for the output
    /// that comes n samples after the first.
    /// </summary>
    private void Fold(int firstInput, Span<ComplexLanes> folded)
    {
        // In memory, each value is its lanes of I and then its lanes of Q.
        Span<float> numbers = MemoryMarshal.Cast<ComplexLanes, float>(folded);
        FoldComponent(_i.AsSpan(firstInput), numbers);
        FoldComponent(_q.AsSpan(firstInput), numbers[ComplexLanes.Count..]);
    }

    /// <summary>
    /// The sums are worked out for a vector of neighbouring places at a time, and then dealt out to those places. The
    /// outputs of a run share most of their inputs, so these are first gathered. They lie a power of two apart,
    /// and would otherwise keep pushing each other out of the processor's cache.
    /// </summary>
    private void FoldComponent(ReadOnlySpan<float> inputs, Span<float> folded)
    {
        int lanes = ComplexLanes.Count;
        int size = _transform.Size;
        Span<Vector<float>> reached = stackalloc Vector<float>[lanes + OutputsPerTransform * (TapsPerPlace - 1)];
        Span<Vector<float>> sums = stackalloc Vector<float>[lanes];
        for (int place = 0; place < size; place += lanes)
        {
            ReadOnlySpan<Vector<float>> taps = _tapsByPlace.AsSpan(place / lanes * TapsPerPlace, TapsPerPlace);
            Gather(inputs[place..], size / OutputsPerTransform, reached);
            for (int output = 0; output < lanes; output += OutputsAtOnce)
                SumFourOutputs(taps, reached[output..], sums[output..]);
            Vectors.Transpose(sums, folded[(2 * lanes * place)..], rowStep: 2 * lanes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Gather(ReadOnlySpan<float> values, int step, Span<Vector<float>> gathered)
    {
        // Slicing checks the bounds once for all of them.
        ref readonly float first = ref values[..((gathered.Length - 1) * step + Vector<float>.Count)][0];
        for (int index = 0; index < gathered.Length; index++)
            gathered[index] = Vector.LoadUnsafe(in first, (nuint)(index * step));
    }

    /// <summary>
    /// An output is the taps times every other input, and the next output begins one input later. Four are summed side
    /// by side, so that a tap is fetched once for all of them, and no addition waits for the one before it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SumFourOutputs(
        ReadOnlySpan<Vector<float>> taps,
        Span<Vector<float>> inputs,
        Span<Vector<float>> sums
    )
    {
        // Slicing checks the bounds once for all the taps.
        ref Vector<float> firstInput = ref inputs[..(OutputsPerTransform * (TapsPerPlace - 1) + OutputsAtOnce)][0];
        Vector<float> first = Vector<float>.Zero;
        Vector<float> second = Vector<float>.Zero;
        Vector<float> third = Vector<float>.Zero;
        Vector<float> fourth = Vector<float>.Zero;
        for (int tap = 0; tap < TapsPerPlace; tap++)
        {
            Vector<float> weight = taps[tap];
            ref Vector<float> input = ref Unsafe.Add(ref firstInput, OutputsPerTransform * tap);
            first = Vector.MultiplyAddEstimate(weight, input, first);
            second = Vector.MultiplyAddEstimate(weight, Unsafe.Add(ref input, 1), second);
            third = Vector.MultiplyAddEstimate(weight, Unsafe.Add(ref input, 2), third);
            fourth = Vector.MultiplyAddEstimate(weight, Unsafe.Add(ref input, 3), fourth);
        }

        (sums[0], sums[1], sums[2], sums[3]) = (first, second, third, fourth);
    }

    private void SortBySubband(ReadOnlySpan<ComplexLanes> bins, Span<ComplexLanes> bySubband)
    {
        for (int subband = 0; subband < bySubband.Length; subband++)
        {
            // From one output to the next, an odd harmonic turns by a half. Undoing that keeps its phase continuous.
            int harmonic = _window.Plan.LowestHarmonic + subband;
            Vector<float> signs = harmonic % 2 == 0 ? Vector<float>.One : AlternatingSigns;
            ComplexLanes samples = bins[_transform.PlaceOf(harmonic)];
            bySubband[subband] = new ComplexLanes(samples.I * signs, samples.Q * signs);
        }
    }
}
