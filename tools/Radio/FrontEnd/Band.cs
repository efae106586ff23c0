using System.Numerics;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>The part of a recording's spectrum that the front end works on: one channel, or all of it.</summary>
/// <param name="Columns">Its width, which is an even number of columns.</param>
/// <param name="SamplesPerBit">The working rate. It is a power of two, which suits the transforms.</param>
/// <param name="OffsetHertz">From the recording's centre to the band's, which the front end moves to 0 Hz.</param>
internal sealed record Band(int Columns, int SamplesPerBit, double OffsetHertz, bool SwapIq)
{
    /// <summary>The highest sample rate that is searched whole. The window takes 180 MB for each MHz.</summary>
    public const double WidestHertz = 10e6;

    /// <summary>
    /// So much of a wider recording is searched around a given centre. It holds the widest channel, 90 ppm off.
    /// </summary>
    public const double AroundACentreHertz = 1.73e6;

    // A working rate that is not the recording's is at least this many times the band's width, for a filter's skirt.
    private const double LeastOversampling = 1.15;

    // The filter bank's transform must fill a few of the processor's vectors.
    private const int FewestSamplesPerBit = 128;

    /// <summary>Whether it is all that the recording holds.</summary>
    public bool IsWhole { get; private init; }

    public double WidthHertz => Columns * Units.ColumnHertz;

    public double WorkingRate => SamplesPerBit * Units.BitsPerSecond;

    /// <summary>A channel with its guard.</summary>
    public static Band Of(ChannelPlacement placement) =>
        new(placement.Columns, placement.SamplesPerBit, placement.OffsetHertz, placement.SwapIq);

    /// <summary>All that a recording holds, with its own centre at 0 Hz.</summary>
    /// <param name="name">The recording's, for a refusal.</param>
    /// <param name="channelOffsetHertz">
    /// Where the user says that the signals lie, if anywhere. It matters only if the recording is too wide to be
    /// searched whole, and the band is then centred on it.
    /// </param>
    /// <exception cref="InputException">The recording is too wide, and no offset within it is given.</exception>
    public static Band Whole(double sampleRate, bool swapIq, string name, double? channelOffsetHertz = null)
    {
        if (sampleRate <= WidestHertz)
            return OfWidth(sampleRate, sampleRate, offsetHertz: 0, swapIq) with { IsWhole = true };

        if (channelOffsetHertz is not double offsetHertz)
        {
            throw new InputException(
                name,
                $"at {sampleRate:N0} samples a second it is too wide to be searched whole. The limit is "
                    + $"{WidestHertz:N0}. Give --data-rate to search one channel, or --channel-offset to search "
                    + $"the {AroundACentreHertz / 1e6} MHz around it."
            );
        }

        if (Math.Abs(offsetHertz) > sampleRate / 2)
        {
            throw new InputException(
                name,
                $"it reaches {sampleRate / 2:N0} Hz from its centre, and the channel lies {offsetHertz:N0} Hz from it."
            );
        }

        double farthestCentre = (sampleRate - AroundACentreHertz) / 2;
        double centre = Math.Clamp(offsetHertz, -farthestCentre, farthestCentre);
        return OfWidth(AroundACentreHertz, sampleRate, centre, swapIq);
    }

    private static Band OfWidth(double widthHertz, double sampleRate, double offsetHertz, bool swapIq)
    {
        int columnsEachSide = Math.Max(1, (int)(widthHertz / 2 / Units.ColumnHertz));
        int columns = 2 * columnsEachSide;

        // A recording that is already at a working rate, such as 250,000 or 2,000,000, needs no filter and no skirt.
        bool isAtAWorkingRate = BitOperations.IsPow2(columns) && columns * Units.BitsPerSecond == sampleRate;
        double leastSamplesPerBit = isAtAWorkingRate ? columns : LeastOversampling * columns;
        int samplesPerBit = (int)BitOperations.RoundUpToPowerOf2((uint)leastSamplesPerBit);
        return new Band(columns, Math.Max(samplesPerBit, FewestSamplesPerBit), offsetHertz, swapIq);
    }
}
