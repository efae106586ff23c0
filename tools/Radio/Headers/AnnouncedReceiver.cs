using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>From a decoded header to its payload, as an ordinary receiver goes.</summary>
internal sealed class AnnouncedReceiver(Dehopper dehopper, PayloadDecoder decoder, HeaderScope scope)
{
    // A header gives its own frequency to within this, with what a stretch adds across the channel, and its drift to
    // within so many Hz/s.
    private const double HeaderErrorHertz = 8;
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
        margin += MarginOwed(announcement);
        if (decoder.Try(soft, header.CodeRate, header.PayloadBytes, margin) is not DecodedPayload payload)
            return null;
        return RecoveredFrame.Of(place, payload, header.CodeRate, dehopper.LayoutOf(place)) with
        {
            HasHeader = true,
            SyncWord = announcement.SyncWord,
        };
    }

    /// <summary>
    /// A wider search meets more false headers. A clear header pays for that with its own margin, and otherwise its
    /// payload must. There are two such ways for garbage to pass, so each costs one bit more.
    /// </summary>
    private double MarginOwed(Announcement announcement)
    {
        double extra = scope.ExtraMargin(dehopper.Window.Plan);
        if (extra == 0)
            return 0;

        double price = extra + 1;
        return announcement.Margin >= HeaderDecoder.RequiredMargin + price ? 0 : price;
    }

    private Alignment Align(Announcement announcement, int fragments)
    {
        Alignment place = announcement.Place;
        double middleBit = place.Start + fragments * Units.FragmentBits / 2.0;
        double secondsSinceHeader = (middleBit - announcement.Heard.MiddleBit) / Units.BitsPerSecond;
        bool isTuned = scope.Layout != null;
        int columns = isTuned ? dehopper.Window.Plan.Columns : dehopper.LayoutOf(place).Columns;
        double halfChannelHertz = columns * Units.ColumnHertz / 2;
        double stretch = isTuned ? SearchRange.UsualStretch : SearchRange.WidestStretch;
        double reachHertz = HeaderErrorHertz + stretch * halfChannelHertz + HeaderErrorDrift * secondsSinceHeader;

        SearchRange range = SearchRange.Around(place, reachHertz, HeaderErrorDrift) with { MostStretch = stretch };
        Alignment tuned = FineSync.FindFrequency(dehopper, place, fragments, range);
        return fragments < FragmentsForTiming
            ? tuned
            : tuned.Later(FineSync.TimingErrorBits(dehopper, tuned, fragments));
    }
}
