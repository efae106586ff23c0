namespace OnboardDecoder.Firmware;

/// <summary>
/// Chooses which of a frame's twins to report. They share their fragments' cells, but the second header from the last
/// lies half a column up and about half a slot off, and so tells them apart.
/// </summary>
internal sealed class Centring(AirHistory history, HopTable table)
{
    private const int TwoColumns = 0b0110;

    // The second header from the last fills this slot before the first fragment, whatever its timing.
    private const int SlotsBeforePayload = 4;

    private int _grids;
    private bool _seesHeaders;

    internal void Configure(DecoderSettings settings)
    {
        _grids = settings.Grids;
        _seesHeaders = !settings.IgnoreHeaders;
    }

    /// <summary>
    /// Moves the track to the twin on which that header is best centred. A tie goes to the leader's column, and then to
    /// the earlier slot.
    /// </summary>
    internal void MoveToBestTwin(Track track)
    {
        if (track.Twins == Twins.Leader || !_seesHeaders)
            return;

        int belowLowest = table.Rows[track.Sequence][HopTable.SecondHeader] * _grids + track.Column - Twins.Reach - 1;
        int bestScore = int.MinValue;
        int bestSlots = 0;
        int bestPlace = 0;
        for (int slots = -1; slots <= 1; slots++)
        {
            int columns = Twins.ColumnsIn(track.Twins, slots);
            if (columns == 0)
                continue;

            int middleTick = track.Start + slots - SlotsBeforePayload;
            int tooEarly = history.BusyFrom(middleTick - 2, belowLowest);
            int early = history.BusyFrom(middleTick - 1, belowLowest);
            int middle = history.BusyFrom(middleTick, belowLowest);
            int late = history.BusyFrom(middleTick + 1, belowLowest);
            int tooLate = history.BusyFrom(middleTick + 2, belowLowest);
            for (int place = 0; columns != 0; place++, columns >>= 1)
            {
                if ((columns & 1) == 0)
                    continue;

                // From its lowest bit, a row now holds the column below the header's two, those two, and the one above.
                int own = TwoColumns << place;
                int four = middle >> place;
                int inFrequency = ((four >> 1) & 1) + ((four >> 2) & 1) - (four & 1) - ((four >> 3) & 1);
                int inTime =
                    OneIfAny(early & own) + OneIfAny(late & own) - OneIfAny(tooEarly & own) - OneIfAny(tooLate & own);
                int score = 2 * (inFrequency + inTime) + (place == Twins.Reach ? 1 : 0);
                if (score > bestScore)
                {
                    bestScore = score;
                    bestSlots = slots;
                    bestPlace = place;
                }
            }
        }

        track.Start += bestSlots;
        track.Column += bestPlace - Twins.Reach;
    }

    private static int OneIfAny(int bits) => bits != 0 ? 1 : 0;
}
