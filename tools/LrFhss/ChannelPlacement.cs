using System.Numerics;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>Where a channel lies in a recording.</summary>
/// <param name="Guard">Columns on each side of it.</param>
/// <param name="OffsetHertz">From the recording's centre to the channel's.</param>
public sealed record ChannelPlacement(DataRate Rate, int Guard, double OffsetHertz = 0, bool SwapIq = false)
{
    /// <summary>The guard that holds low orbit's Doppler shift of 20 kHz, and its fall during a frame.</summary>
    public const int DopplerGuard = 44;

    // The working rate is at least this many times the width in use, which leaves room for a filter's skirt.
    private const double LeastOversampling = 1.15;

    public int Columns => Rate.Columns() + 2 * Guard;

    /// <summary>The front end works at a power of two samples for each bit, which suits its FFT.</summary>
    public int SamplesPerBit => SamplesPerBitFor(Columns);

    public double WorkingRate => SamplesPerBit * Units.BitsPerSecond;

    /// <summary>Hz from the channel's centre to that of a column, which is counted without the guard.</summary>
    public static double Hertz(DataRate rate, double column) => Layout.Of(rate).ColumnHertz(column);

    /// <summary>The same placement, with no more guard than the recording holds.</summary>
    /// <exception cref="InputException">The recording does not cover the channel.</exception>
    public ChannelPlacement Within(double sampleRate, string name)
    {
        double width = Rate.Columns() * Units.ColumnHertz;
        double needed = width + 2 * Math.Abs(OffsetHertz);
        if (sampleRate < needed)
        {
            throw new InputException(
                name,
                $"a sample rate of {sampleRate:N0} is too low for a {Rate} channel, which is {width:N0} Hz wide"
                    + (OffsetHertz == 0 ? "" : $" and {OffsetHertz:N0} Hz from the centre")
                    + $". It needs {Math.Ceiling(needed):N0} samples a second or more."
            );
        }

        double spareColumnsEachSide = (sampleRate - needed) / 2 / Units.ColumnHertz;
        return this with { Guard = (int)Math.Min(Guard, spareColumnsEachSide) };
    }

    /// <summary>The <see cref="SamplesPerBit"/> of a band of so many columns.</summary>
    internal static int SamplesPerBitFor(int columns) =>
        (int)BitOperations.RoundUpToPowerOf2((uint)(LeastOversampling * columns));
}
