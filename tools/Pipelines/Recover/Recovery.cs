using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>
/// From IQ to payloads, in constant memory and on all cores. Frames are found by their headers or, through the
/// firmware's detector, by their hops. Each that decodes is subtracted from the samples, which brings others to light.
/// </summary>
public sealed class Recovery
{
    // The detector may be generous, because the payload's checks remove what is false. But above a fifth of
    // misses it searches without its gate, and a busy channel then overloads it.
    private const int GenerousMissPercent = 20;
    private const int GenerousConfidencePercent = 10;

    // Eight bytes at the code rate 2/3 take so many fragments.
    private const int FewestFragments = 3;

    private readonly DecoderSettings _settings;
    private readonly SubbandWindow _window;
    private readonly Channeliser _channeliser;
    private readonly EnergyMap _energy;
    private readonly Dehopper _dehopper;
    private AnnouncedFrames? _announced;
    private DetectedFrames? _detected;

    /// <param name="settings">For real air, with the placement's guard.</param>
    /// <param name="onPart">Sees the spectrogram.</param>
    public Recovery(
        IIqSource recording,
        ChannelPlacement placement,
        DecoderSettings settings,
        Action<ReadOnlySpan<float>>? onPart = null
    )
    {
        _settings = settings;
        var baseband = new Baseband(recording, placement, Channeliser.SlotsToRemember(WindowSearch.StepSlots));
        _window = new SubbandWindow(new SubbandPlan(placement), WindowSearch.WindowSlots);
        _channeliser = new Channeliser(baseband, _window, WindowSearch.StepSlots);
        _energy = new EnergyMap(_window);
        _dehopper = new Dehopper(_window, settings);
        Flags = new FlagDetector(placement.Columns, new ArrivingEnergy(baseband, _window, _energy, onPart));
        Decoder = new PayloadDecoder(settings.DataRate);
    }

    /// <summary>Counts the slots and the busy cells, as they arrived.</summary>
    public FlagDetector Flags { get; }

    /// <summary>Counts the tries at every payload.</summary>
    public PayloadDecoder Decoder { get; }

    /// <summary>
    /// The frames that were looked for: those that a header announced, and those found by their hops.
    /// </summary>
    public int Detections => Headers + (_detected?.Count ?? 0);

    /// <summary>The frames whose header was decoded, whether or not their payload was.</summary>
    public int Headers => _announced?.Count ?? 0;

    /// <summary>
    /// The code rates to try on a frame without a header, or null for those of the settings' data rates. A header
    /// names its own.
    /// </summary>
    public IReadOnlyList<CodeRate>? HeaderlessCodeRates { get; init; }

    public Action? OnSlot { get; init; }

    internal Reception Reception { get; init; } = Reception.Cancellation;

    /// <summary>If set, only these frames are tried, and no search is run. They are in order of their slots.</summary>
    internal IReadOnlyList<Report>? Reports { get; init; }

    /// <summary>The detector's settings for recovery.</summary>
    public static DecoderSettings Settings(ChannelPlacement placement, int maxDrift)
    {
        DecoderSettings settings = DecoderSettings.ForAir(placement.Rate);
        settings.Guard = placement.Guard;
        settings.MaxDrift = maxDrift;
        settings.MissPercent = GenerousMissPercent;
        settings.MinConfidencePercent = GenerousConfidencePercent;
        settings.FewestFragments = FewestFragments;
        settings.MostFragments = DataRates.LongestFrame;
        return settings;
    }

    /// <summary>
    /// Passes on the frames in order of time, on the caller's thread. The recording is read on another.
    /// </summary>
    public void Run(Action<RecoveredFrame> output)
    {
        bool cancels = Reception == Reception.Cancellation;
        var search = new WindowSearch(_dehopper, _energy, NewFinders(), cancels, output);

        _channeliser.Read();
        while (!_window.HasEnded)
        {
            _channeliser.Split();
            _energy.Update();
            CountArrivedSlots();
            WhileReading(search.Run);
        }
    }

    /// <summary>Headers come first, since they are cheap and sure.</summary>
    private IFrameFinder[] NewFinders()
    {
        OpenReports? reports = Reports == null ? null : new OpenReports(_dehopper, Reports);
        _announced = new AnnouncedFrames(_dehopper, _energy, Decoder, _settings.MaxDrift, reports);
        if (Reception == Reception.Headers)
            return [_announced];

        IReadOnlyList<CodeRate> codeRates = HeaderlessCodeRates ?? CodeRatesOfSettings();
        var receiver = new HeaderlessReceiver(_dehopper, Decoder, codeRates, _settings.MaxDrift);
        if (reports != null)
            return [_announced, new ReportedFrames(_dehopper, _energy, reports, receiver)];

        HopDetector detector = new FirmwareDetector(_settings, codeRates).Detect;
        _detected = new DetectedFrames(_dehopper, _energy, detector, receiver, _announced);
        return [_announced, _detected];
    }

    private CodeRate[] CodeRatesOfSettings() =>
        [.. new[] { _settings.DataRate, _settings.FastestRate }.Distinct().Select(CodeRates.Of)];

    private void CountArrivedSlots()
    {
        ushort[] row = Rows.New(Flags.Columns);
        while (_window.HasReached(Flags.Slots + 1) && Flags.Read(row))
            OnSlot?.Invoke();
    }

    /// <summary>
    /// Reading a wide recording takes as long as searching it, so the two overlap. The reading has a thread of its own,
    /// because live input may block it for any time.
    /// </summary>
    private void WhileReading(Action work)
    {
        Task reading = _window.HasEnded
            ? Task.CompletedTask
            : Task.Factory.StartNew(
                _channeliser.Read,
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        try
        {
            work();
        }
        finally
        {
            reading.GetAwaiter().GetResult();
        }
    }
}
