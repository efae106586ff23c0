using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>
/// All that lies between a recording and the search: a band of it in a moving window of subbands, and the energy in
/// that window's cells. The window's 0 Hz is the band's centre.
/// </summary>
internal sealed class SubbandFrontEnd
{
    /// <param name="band"><see cref="Band.Whole"/> or <see cref="Band.Of"/>.</param>
    /// <param name="stepSlots">The window moves on by so many slots at a time.</param>
    public SubbandFrontEnd(
        IIqSource recording,
        Band band,
        int windowSlots = WindowSearch.WindowSlots,
        int stepSlots = WindowSearch.StepSlots
    )
    {
        Baseband = new Baseband(recording, band, Channeliser.SlotsToRemember(stepSlots));
        Window = new SubbandWindow(new SubbandPlan(band.Columns), windowSlots);
        Channeliser = new Channeliser(Baseband, Window, stepSlots);
        Energy = new EnergyMap(Window);
    }

    public Baseband Baseband { get; }

    public SubbandWindow Window { get; }

    /// <summary>Moves the window on. <see cref="EnergyMap.Update"/> must follow each split.</summary>
    public Channeliser Channeliser { get; }

    public EnergyMap Energy { get; }
}
