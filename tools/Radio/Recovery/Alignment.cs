using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>Where a frame is thought to be.</summary>
/// <param name="Start">Bits from the recording's start to the first fragment's.</param>
/// <param name="Hertz">From the centre of what is received to that of the frame's hops, at that moment.</param>
/// <param name="Drift">Hz/s.</param>
/// <param name="Stretch">
/// The share by which the hops lie further apart than they should, through a clock's error or Doppler.
/// </param>
public readonly record struct Alignment(int Sequence, double Start, double Hertz, double Drift, double Stretch = 0)
{
    /// <summary>How the frame hops, or null if it does so as the channel that is being received.</summary>
    internal Layout? Layout { get; init; }

    /// <summary>The Hz that drift has added by the middle of a fragment.</summary>
    internal double DriftAt(int fragment) => Drift * (fragment + 0.5) * Units.SlotSeconds;

    /// <summary>The same line of frequency against time, for a frame that starts so many bits later.</summary>
    internal Alignment Later(double bits) =>
        this with
        {
            Start = Start + bits,
            Hertz = Hertz + Drift * bits / Units.BitsPerSecond,
        };
}
