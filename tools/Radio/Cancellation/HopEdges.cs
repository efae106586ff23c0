namespace OnboardDecoder.Signals;

/// <summary>
/// A real transmitter hops a little later than an ideal one. Taking one for the other would leave 3% of a cancelled
/// frame's energy behind.
/// </summary>
internal static class HopEdges
{
    private const int MarginBits = 1;
    private const int MostFragments = 8;

    /// <summary>Whether a real transmitter's timing explains more of the frame's first fragments.</summary>
    /// <param name="hops">With ideal edges.</param>
    public static bool AreReal(Dehopper dehopper, Alignment frame, List<SentHop> hops)
    {
        IEnumerable<(SentHop Ideal, SentHop Real)> pairs = hops.Zip(SentHop.WithRealEdges(hops));
        double lead = 0;
        foreach ((SentHop ideal, SentHop real) in pairs.Where(pair => pair.Ideal.Number is >= 0 and < MostFragments))
        {
            Signal cut = dehopper.Window.Cut(dehopper.PlaceOf(frame, ideal).Widened(MarginBits));
            lead += ShareExplained(cut, real) - ShareExplained(cut, ideal);
        }

        return lead > 0;
    }

    private static double ShareExplained(Signal cut, SentHop hop)
    {
        Signal waveform = Waveform.Of(hop, -MarginBits, cut.Length);
        return Vectors.Power(cut.Correlate(waveform)) / (waveform.Energy() * (double)cut.Energy() + double.Epsilon);
    }
}
