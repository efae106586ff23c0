using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// Measures a decoded frame again. Now that its bits are known, each hop gives its frequency and timing far better than
/// before, and cancellation needs them to within about 1 Hz and a twentieth of a bit.
/// </summary>
internal static class FrameFit
{
    // A hop says nothing of its frame unless its own bits explain this share of the power around it.
    private const double LeastCoherence = 0.15;

    // No hop is taken to be cleaner than this, so that the best do not drown out all others.
    private const double LeastDisturbance = 0.05;

    // What the alignment was good for. Where the hops say little, as in the shortest frames, it stands.
    private const double UsualErrorDrift = 30;
    private const double UsualErrorStretch = 30e-6;

    /// <summary>The frame with a better place, and with its power.</summary>
    public static RecoveredFrame Refine(Dehopper dehopper, RecoveredFrame frame)
    {
        List<SentHop> hops = frame.Hops(dehopper.Channel);
        List<HopFit> fits = hops.ConvertAll(hop => HopFit.Measure(dehopper, frame.Place, hop));
        List<Point> points = [];
        foreach ((SentHop hop, HopFit fit) in hops.Zip(fits))
        {
            double coherence = fit.Amplitude * fit.Amplitude / (fit.PowerInBand + double.Epsilon);
            if (coherence >= LeastCoherence)
                points.Add(PointOf(dehopper, frame.Place, hop, fit, coherence));
        }

        Alignment place = points.Count == 0 ? frame.Place : Corrected(frame.Place, points);
        return frame with
        {
            Place = place,
            Power = PowerOf(fits[FrameLimits.MostHeaders..]),
            HasRealEdges = HopEdges.AreReal(dehopper, place, hops),
        };
    }

    /// <summary>The power of a frame that has not been refined.</summary>
    public static double PowerOf(Dehopper dehopper, RecoveredFrame frame)
    {
        List<SentHop> fragments = frame.Hops(dehopper.Channel)[FrameLimits.MostHeaders..];
        return PowerOf(fragments.ConvertAll(hop => HopFit.Measure(dehopper, frame.Place, hop)));
    }

    /// <summary>As a median, it ignores the fragments that collided or are missing.</summary>
    private static double PowerOf(List<HopFit> fragments) =>
        Math.Pow(Vectors.Median(fragments.Select(fit => fit.Amplitude)), 2) + Vectors.Tiny;

    private static Point PointOf(Dehopper dehopper, Alignment frame, SentHop hop, HopFit fit, double coherence)
    {
        double signalToNoise = hop.Bits.Length * coherence / Math.Max(1 - coherence, LeastDisturbance);

        // The textbook bound on the variance of a tone's frequency is 6 / ((2π T)² · SNR).
        double seconds = hop.Bits.Length / Units.BitsPerSecond;
        double weight = Math.Pow(Math.Tau * seconds, 2) * signalToNoise / 6;
        double middleSeconds = (dehopper.PlaceOf(frame, hop).MiddleBit - frame.Start) / Units.BitsPerSecond;
        return new Point(middleSeconds, dehopper.HopHertz(frame, hop.Number), fit, weight, signalToNoise);
    }

    /// <summary>Fits the errors of the frequency as a plane over time and hop frequency, by least squares.</summary>
    private static Alignment Corrected(Alignment frame, List<Point> points)
    {
        double Sum(Func<Point, double> value) => points.Sum(point => point.Weight * value(point));

        double weight = Sum(_ => 1);
        double meanSeconds = Sum(point => point.Seconds) / weight;
        double meanHertz = Sum(point => point.HopHertz) / weight;
        double meanError = Sum(point => point.Fit.ErrorHertz) / weight;
        double Time(Point point) => point.Seconds - meanSeconds;
        double Hertz(Point point) => point.HopHertz - meanHertz;

        // The normal equations of the two slopes, each held back by its usual size.
        double timeTime = Sum(point => Time(point) * Time(point)) + Math.Pow(UsualErrorDrift, -2);
        double hertzHertz = Sum(point => Hertz(point) * Hertz(point)) + Math.Pow(UsualErrorStretch, -2);
        double timeHertz = Sum(point => Time(point) * Hertz(point));
        double timeError = Sum(point => Time(point) * point.Fit.ErrorHertz);
        double hertzError = Sum(point => Hertz(point) * point.Fit.ErrorHertz);
        double determinant = timeTime * hertzHertz - timeHertz * timeHertz;
        double drift = (timeError * hertzHertz - hertzError * timeHertz) / determinant;
        double stretch = (hertzError * timeTime - timeError * timeHertz) / determinant;

        Alignment tuned = frame with
        {
            Hertz = frame.Hertz + meanError - drift * meanSeconds - stretch * meanHertz,
            Drift = frame.Drift + drift,
            Stretch = frame.Stretch + stretch,
        };
        double errorBits = points.Sum(point => point.SignalToNoise * point.Fit.ErrorBits);
        return tuned.Later(errorBits / points.Sum(point => point.SignalToNoise));
    }

    /// <param name="Weight">One over the variance of the hop's frequency.</param>
    private sealed record Point(double Seconds, double HopHertz, HopFit Fit, double Weight, double SignalToNoise);
}
