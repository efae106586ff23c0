namespace OnboardDecoder.Signals;

/// <summary>Turns the frequencies that a search of a whole band measures into those that its user knows.</summary>
/// <param name="BandOffsetHertz">From the recording's centre to the band's, from which frames are measured.</param>
/// <param name="ChannelOffsetHertz">From the recording's centre to where the user expects a channel, or 0.</param>
/// <param name="ChannelHertz">The frequency of that place, if the user or the file says.</param>
internal sealed record BandTuning(double BandOffsetHertz, double ChannelOffsetHertz, double? ChannelHertz)
{
    // A cheap receiver's error and Doppler add up to this. It is also half the usual spacing of LoRaWAN's channels.
    private const double NamedChannelReachHertz = 100e3;

    /// <summary>Whether the user has named the channel's frequency.</summary>
    public bool IsNamed { get; init; }

    public double FromRecordingCentre(double measuredHertz) => BandOffsetHertz + measuredHertz;

    public double FromChannel(double measuredHertz) => FromRecordingCentre(measuredHertz) - ChannelOffsetHertz;

    public double? OnTheAir(double measuredHertz) => ChannelHertz + FromChannel(measuredHertz);

    /// <summary>
    /// A network server looks a frame's frequency up in its plan. So a named channel stands for the frames near it.
    /// </summary>
    public double? ForServers(double measuredHertz)
    {
        if (IsNamed && Math.Abs(FromChannel(measuredHertz)) < NamedChannelReachHertz)
            return ChannelHertz;
        return OnTheAir(measuredHertz) is double hertz ? Math.Round(hertz) : null;
    }
}
