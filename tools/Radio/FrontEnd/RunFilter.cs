using System.Numerics;
using System.Runtime.CompilerServices;

namespace OnboardDecoder.Signals;

/// <summary>
/// A <see cref="Resampler"/>'s filter for a whole vector of consecutive outputs. Raising a rate takes only about ten
/// taps, so one output at a time would spend longer on finding its taps and adding up its lanes than on multiplying.
/// Here each input is spread over the lanes, and meets a vector of its weights in all the outputs of the run.
/// </summary>
internal sealed class RunFilter
{
    private readonly Vector<float>[] _weights;

    /// <param name="tapsAt">One output's taps, by how far it lies from one input sample to the next.</param>
    /// <param name="fraction">That distance for the run's first output.</param>
    /// <param name="inputsPerOutput">Less than 1.</param>
    public RunFilter(Func<double, float[]> tapsAt, double fraction, double inputsPerOutput)
    {
        double[] times = [.. Enumerable.Range(0, Outputs).Select(lane => fraction + lane * inputsPerOutput)];
        float[][] tapsByLane = Array.ConvertAll(times, time => tapsAt(time % 1));
        _weights = new Vector<float>[(int)times[^1] + tapsByLane[0].Length];
        for (int lane = 0; lane < Outputs; lane++)
        {
            int firstInput = (int)times[lane];
            foreach ((int tap, float weight) in tapsByLane[lane].Index())
                _weights[firstInput + tap] = _weights[firstInput + tap].WithElement(lane, weight);
        }
    }

    public static int Outputs => Vector<float>.Count;

    /// <summary>The inputs begin with the first that the run's first output needs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Apply(ReadOnlySpan<float> inputI, ReadOnlySpan<float> inputQ, Span<float> i, Span<float> q)
    {
        Vector<float>[] weights = _weights;
        Vector<float> sumsI = Vector<float>.Zero;
        Vector<float> sumsQ = Vector<float>.Zero;
        for (int input = 0; input < weights.Length; input++)
        {
            sumsI = Vector.MultiplyAddEstimate(weights[input], new Vector<float>(inputI[input]), sumsI);
            sumsQ = Vector.MultiplyAddEstimate(weights[input], new Vector<float>(inputQ[input]), sumsQ);
        }

        sumsI.CopyTo(i);
        sumsQ.CopyTo(q);
    }
}
