using System.Numerics;
using System.Runtime.CompilerServices;

namespace OnboardDecoder.Signals;

/// <summary>As many complex numbers as the processor's vectors have lanes. Arithmetic is done lane by lane.</summary>
internal readonly record struct ComplexLanes(Vector<float> I, Vector<float> Q)
{
    public static int Count => Vector<float>.Count;

    public Vector<float> Power
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => I * I + Q * Q;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator +(ComplexLanes one, ComplexLanes other) =>
        new(one.I + other.I, one.Q + other.Q);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator -(ComplexLanes one, ComplexLanes other) =>
        new(one.I - other.I, one.Q - other.Q);

    /// <summary>The numbers times -j.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes QuarterTurnBack() => new(Q, -I);

    /// <summary>The numbers times one phasor, whose X is its cosine and whose Y is its sine.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Times(in Vector2 phasor)
    {
        var cosine = new Vector<float>(phasor.X);
        var sine = new Vector<float>(phasor.Y);
        return new ComplexLanes(I * cosine - Q * sine, Vector.MultiplyAddEstimate(I, sine, Q * cosine));
    }

    /// <summary>These numbers plus a multiple of some samples. The caller must have checked their bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes PlusScaled(ref float i, ref float q, nuint offset, float gain)
    {
        var weight = new Vector<float>(gain);
        return new ComplexLanes(
            Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref i, offset), weight, I),
            Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref q, offset), weight, Q)
        );
    }
}
