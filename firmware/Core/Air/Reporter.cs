namespace OnboardDecoder.Firmware;

/// <summary>
/// What becomes of an accepted frame: it explains its cells, and goes into a packet with its measurements.
/// </summary>
internal sealed class Reporter(AirHistory history, HopTable table, Allowance allowance, FrameBatch batch)
{
    private readonly Explainer _explainer = new(history, table, allowance);
    private readonly Centring _centring = new(history, table);
    private readonly DriftMeter _driftMeter = new(history, table);
    private int _zeroOffset;
    private DataRate _slowRate;
    private DataRate _fastRate;

    internal void Configure(DecoderSettings settings)
    {
        _explainer.Configure(settings);
        _centring.Configure(settings);
        _driftMeter.Configure(settings);
        _zeroOffset = AirHistory.Margin + settings.Guard;
        _slowRate = settings.DataRate;
        _fastRate = settings.FastestRate;
    }

    internal void Explain(Track track) => _explainer.Explain(track);

    internal void Report(Track track, int tick, int confidencePercent)
    {
        allowance.Left -= Allowance.ForAccepting + track.Fragments * 2 * Allowance.ForCell;
        int drift = _driftMeter.Measure(track);
        _centring.MoveToBestTwin(track);
        DataRate rate = track.HasThirdHeader ? _slowRate : _fastRate;
        batch.AddTrack(
            track.Sequence,
            tick - track.Start,
            track.Column - _zeroOffset,
            track.Fragments,
            rate,
            confidencePercent,
            drift
        );
    }
}
