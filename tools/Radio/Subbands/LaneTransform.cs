using System.Numerics;

namespace OnboardDecoder.Signals;

/// <summary>
/// A fast Fourier transform of several inputs at once, one in each lane of the processor's vectors. No lane ever meets
/// another, so the textbook algorithm runs at the vectors' full speed. And a bin comes out as one vector, which for
/// the filter bank is a run of one subband's samples, ready to be stored.
/// </summary>
internal sealed class LaneTransform
{
    // Phasor n is n / size of a turn backwards.
    private readonly Vector2[] _phasors;
    private readonly int[] _placesOfBins;

    /// <param name="size">A power of two.</param>
    public LaneTransform(int size)
    {
        _phasors = new Vector2[size];
        _placesOfBins = new int[size];
        for (int index = 0; index < size; index++)
        {
            Complex phasor = Vectors.Turn(-(double)index / size);
            _phasors[index] = new Vector2((float)phasor.Real, (float)phasor.Imaginary);

            // A bin's place is its number with the bits reversed.
            _placesOfBins[index] = _placesOfBins[index / 2] / 2 + index % 2 * (size / 2);
        }
    }

    public int Size => _phasors.Length;

    /// <summary>Where <see cref="Forward"/> leaves a bin. Negative bins wrap round.</summary>
    public int PlaceOf(int bin) => _placesOfBins[bin & (Size - 1)];

    /// <summary>
    /// Transforms the values where they lie. Each quarter is finished before the next is begun, so that most of the
    /// work is on values that the processor's nearest cache still holds.
    /// </summary>
    public void Forward(Span<ComplexLanes> values)
    {
        if (values.Length == 2)
        {
            (values[0], values[1]) = (values[0] + values[1], values[0] - values[1]);
            return;
        }

        SplitInFour(values);
        int quarter = values.Length / 4;
        for (int first = 0; quarter > 1 && first < values.Length; first += quarter)
            Forward(values.Slice(first, quarter));
    }

    /// <summary>Leaves four shorter inputs, whose transforms are the bins 4n, 4n + 2, 4n + 1 and 4n + 3.</summary>
    private void SplitInFour(Span<ComplexLanes> values)
    {
        int quarter = values.Length / 4;
        Span<ComplexLanes> first = values[..quarter];
        Span<ComplexLanes> second = values.Slice(quarter, quarter);
        Span<ComplexLanes> third = values.Slice(2 * quarter, quarter);
        Span<ComplexLanes> fourth = values.Slice(3 * quarter, quarter);
        Vector2[] phasors = _phasors;
        int phasorStep = phasors.Length >> BitOperations.Log2((uint)values.Length);
        for (int index = 0; index < first.Length; index++)
        {
            ComplexLanes evenSum = first[index] + third[index];
            ComplexLanes evenDifference = first[index] - third[index];
            ComplexLanes oddSum = second[index] + fourth[index];
            ComplexLanes oddDifference = (second[index] - fourth[index]).QuarterTurnBack();

            int turn = index * phasorStep;
            first[index] = evenSum + oddSum;
            second[index] = (evenSum - oddSum).Times(phasors[2 * turn]);
            third[index] = (evenDifference + oddDifference).Times(phasors[turn]);
            fourth[index] = (evenDifference - oddDifference).Times(phasors[3 * turn]);
        }
    }
}
