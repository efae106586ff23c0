using System.Numerics;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

/// <summary>
/// Covers parts of a frame's headers with a signal that cannot be decoded, and so cannot be cancelled.
/// </summary>
internal static class Jammer
{
    private const double Amplitude = 0.12;

    /// <param name="bitsToSpare">For each header's hop number, the range of its bits that is left clean.</param>
    public static void Cover(Mixture recording, Transmission frame, Func<int, (int From, int To)> bitsToSpare = null)
    {
        var hops = new HopMap(new DecoderSettings());
        var random = new Random(2);
        double samplesPerBit = recording.SampleRate / Units.ColumnHertz;
        for (int header = -frame.Headers; header < 0; header++)
        {
            (int from, int to) = bitsToSpare?.Invoke(header) ?? (0, 0);
            double turns = 0;
            foreach (int inHeader in Enumerable.Range(0, Units.HeaderBits).Where(bit => bit < from || bit >= to))
            {
                int bit = Hop.FirstBit(header) + inHeader;
                double column = hops.Column(frame.Sequence, header) + frame.OffsetAt(header, bit / 50.0);
                double hertz = ChannelPlacement.Hertz(frame.Rate, column + 0.7 * (random.NextDouble() - 0.5));
                int first = (int)((frame.Start * Units.FragmentBits + bit) * samplesPerBit);
                for (int sample = first; sample < first + samplesPerBit; sample++)
                {
                    turns += hertz / recording.SampleRate;
                    recording.Add(sample, Complex.FromPolarCoordinates(Amplitude, Math.Tau * turns));
                }
            }
        }
    }
}
