using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>From a decoded header to its payload, as an ordinary receiver goes.</summary>
internal sealed class AnnouncedReceiver(Dehopper dehopper, PayloadDecoder decoder)
{
    // A header gives its own frequency to within this, with what a stretch adds across the channel, and its drift to
    // within so many Hz/s.
    private const double HeaderErrorHertz = 8;
    private const double StretchError = 60e-6;
    private const double HeaderErrorDrift = 40;

    // From so many fragments on, they give the bit timing better than the sync word did.
    private const int FragmentsForTiming = 6;

    /// <summary>The frame, or null if its payload does not pass.</summary>
    /// <param name="attempt">Counts the tries at this frame, from 1.</param>
    public RecoveredFrame? Receive(Announcement announcement, int attempt)
    {
        Header header = announcement.Header;
        int airBits = PayloadCode.AirBits(header.CodeRate, header.PayloadBytes);

        // The last fragment is left out of measurements if it is less than half as long as the others.
        int measured = Math.Max(1, (airBits + Units.FragmentBits / 2) / Units.FragmentBits);
        Alignment place = Align(announcement, measured);
        var demodulator = new Demodulator(dehopper, place, airBits, measured);

        var soft = new SoftBits(demodulator.SoftBits(shift: 0));
        double margin = PayloadDecoder.MarginOfTry(PayloadDecoder.RequiredMarginAfterHeader, attempt);
        if (decoder.Try(soft, header.CodeRate, header.PayloadBytes, margin) is not DecodedPayload payload)
            return null;
        return RecoveredFrame.Of(place, payload, header.CodeRate, dehopper.Channel) with { HasHeader = true };
    }

    private Alignment Align(Announcement announcement, int fragments)
    {
        Alignment place = announcement.Place;
        double middleBit = place.Start + fragments * Units.FragmentBits / 2.0;
        double secondsSinceHeader = (middleBit - announcement.HeardAtBit) / Units.BitsPerSecond;
        double halfChannelHertz = dehopper.Window.Plan.Columns * Units.ColumnHertz / 2;
        double reachHertz = HeaderErrorHertz + StretchError * halfChannelHertz + HeaderErrorDrift * secondsSinceHeader;

        SearchRange range = SearchRange.Around(place, reachHertz, HeaderErrorDrift);
        Alignment tuned = FineSync.FindFrequency(dehopper, place, fragments, range);
        return fragments < FragmentsForTiming
            ? tuned
            : tuned.Later(FineSync.TimingErrorBits(dehopper, tuned, fragments));
    }
}
