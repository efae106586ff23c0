using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>Gathers a picture of a pass from the board's packets, as they come.</summary>
internal sealed class PassPlot(PlotSpan span)
{
    // A pass with hardly a packet still needs an axis.
    private const double ShortestSeconds = 1;

    private static readonly Housekeeping AtBoot = new(0, 0, 0, []);

    private readonly PassClock _clock = new();

    // What the counters' rises are measured from. It is null if the board was running before we listened.
    private Housekeeping? _lastHealth;
    private double _lastHealthSeconds;
    private TelemetryParser? _parser;
    private long _lostPackets;

    public PassRecord Record { get; } = new();

    /// <summary>Names the parser that the packets come from, which knows how many the link has lost.</summary>
    public void CountLossesOf(TelemetryParser parser) => _parser = parser;

    public void Add(Telemetry packet)
    {
        switch (packet)
        {
            case Detections batch:
                AddFrames(batch);
                break;
            case HeardFlags flags:
                _clock.AtSlot(flags.Slot);
                break;
            case Housekeeping health:
                AddHealth(health);
                break;
            case SettingsReport { AnnouncesBoot: true }:
                _lastHealth ??= AtBoot;
                break;
        }

        long lostPackets = _parser?.Lost ?? 0;
        AddLoss(LossKind.Packets, lostPackets - _lostPackets);
        _lostPackets = lostPackets;
    }

    public void AddReset()
    {
        AddLoss(LossKind.Resets, 1);
        _clock.Restart();
        _lastHealth = AtBoot;
        _lastHealthSeconds = _clock.Now;
    }

    public void Save(OutputFile file)
    {
        span.RequireReachedBy(_clock.Now);

        // The first reports tell of frames that began before them.
        double from = Record.Dots.Select(dot => dot.Seconds).Append(span.From).Min();
        double to = Math.Min(span.To ?? double.MaxValue, Math.Max(_clock.Now, from + ShortestSeconds));
        new PassPicture(Record, new ShownSpan(from, to, IsNarrowed: false)).Save(file);
    }

    private bool IsShown(double from, double to) => (span.From == 0 || to >= span.From) && !(from > span.To);

    private void AddFrames(Detections batch)
    {
        double reported = _clock.AtSlot(batch.Slot);
        foreach (Frame frame in batch.Frames)
        {
            int slotsAgo = unchecked((int)(batch.Slot - (uint)frame.Slot));
            double seconds = reported - slotsAgo * Units.SlotSeconds;
            if (IsShown(seconds, seconds))
                Record.AddFrame(new FrameDot(seconds, frame.Offset * Units.ColumnHertz / 1000, frame.DataRate));
        }
    }

    private void AddHealth(Housekeeping health)
    {
        // Counters that began within this packet's own period hold nothing from before the pass.
        if (health[Counter.Slots] <= PassClock.HousekeepingSlots)
            _lastHealth ??= AtBoot;

        // A telecommand can clear the counters.
        Housekeeping? before = health[Counter.Slots] < _lastHealth?[Counter.Slots] ? AtBoot : _lastHealth;
        long? Rise(Counter counter) => before == null ? null : Math.Max(0, (long)health[counter] - before[counter]);

        double seconds = _clock.AtHousekeeping(Rise(Counter.Slots) + Rise(Counter.SlotsMissed));
        if (IsShown(_lastHealthSeconds, seconds))
        {
            double mean = health.MeanSlotMicroseconds / 1000.0;
            double worst = health.WorstSlotMicroseconds / 1000.0;
            Record.AddHealth(new HealthStretch(_lastHealthSeconds, seconds, health.Effort, mean, worst));
        }

        AddLoss(LossKind.Slots, Rise(Counter.SlotsMissed) ?? 0);
        AddLoss(LossKind.Frames, Rise(Counter.DetectionsDropped) + Rise(Counter.DetectionsOverLimit) ?? 0);
        _lastHealth = health;
        _lastHealthSeconds = seconds;
    }

    private void AddLoss(LossKind kind, long count)
    {
        if (IsShown(_clock.Now, _clock.Now))
            Record.AddLoss(kind, _clock.Now, count);
    }
}
