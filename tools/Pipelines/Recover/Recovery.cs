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
    private readonly ArrivingEnergy _arrivals;
    private readonly Dehopper _dehopper;
    private AnnouncedFrames? _announced;
    private DetectedFrames? _detected;
    private HeardChannels? _heard;

    /// <param name="settings">For real air, with the placement's guard.</param>
    /// <param name="onPart">Sees the spectrogram.</param>
    public Recovery(
        IIqSource recording,
        ChannelPlacement placement,
        DecoderSettings settings,
        Action<ReadOnlySpan<float>>? onPart = null
    )
        : this(recording, Band.Of(placement), settings, onPart) { }

    /// <param name="band">The frames' frequencies count from its centre.</param>
    internal Recovery(
        IIqSource recording,
        Band band,
        DecoderSettings settings,
        Action<ReadOnlySpan<float>>? onPart = null
    )
    {
        var frontEnd = new SubbandFrontEnd(recording, band);
        _settings = settings;
        _window = frontEnd.Window;
        _channeliser = frontEnd.Channeliser;
        _energy = frontEnd.Energy;
        _arrivals = new ArrivingEnergy(frontEnd.Baseband, _window, onPart);
        _dehopper = new Dehopper(_window, settings);
        Flags = new FlagDetector(_window.Plan.Columns);
        Decoder = new PayloadDecoder(settings.DataRate);
    }

    /// <summary>Counts the slots and the busy cells, as they arrived.</summary>
    public FlagDetector Flags { get; }

    /// <summary>Counts the tries at every payload.</summary>
    public PayloadDecoder Decoder { get; }

    /// <summary>
    /// The frames that were looked for: those that a header announced, and those found by their hops.
    /// </summary>
    public int Detections => Headers + (_detected?.Count ?? _heard?.Detections ?? 0);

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

    /// <summary>
    /// Whether to take frames of any layout, anywhere in the band. The settings' guard, drift and use of headers then
    /// hold for each LoRaWAN channel that is heard, and their data rate means nothing.
    /// </summary>
    internal bool HearsAnyChannel { get; init; }

    /// <summary>
    /// The sync words to listen for beside the usual ones. Those are LoRaWAN's and, in a whole band, RadioLib's.
    /// </summary>
    internal IReadOnlyList<uint> OtherSyncWords { get; init; } = [];

    /// <summary>The channels in which a search of a whole band has decoded payloads.</summary>
    internal IReadOnlyList<HeardChannel> Channels => _heard?.All ?? [];

    /// <summary>The headers that gave no payload. It is set by <see cref="Run"/>.</summary>
    internal LostFrames? Lost => _announced?.Lost;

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
        var search = new WindowSearch(_dehopper, _energy, NewFinders(), cancels, output)
        {
            OnDecoded = frame => _heard?.Add(frame),
        };

        _channeliser.Read();
        while (!_window.HasEnded)
        {
            _channeliser.Split();
            _energy.Update();
            CountArrivedSlots();
            WhileReading(search.Run);
        }

        _announced!.GiveUpBefore(long.MaxValue);
    }

    /// <summary>Headers come first, since they are cheap and sure.</summary>
    private IFrameFinder[] NewFinders()
    {
        OpenReports? reports = Reports == null ? null : new OpenReports(_dehopper, Reports);
        _announced = new AnnouncedFrames(_dehopper, _energy, Decoder, NewScope(), reports);
        _heard = HearsAnyChannel ? new HeardChannels(SearchOfHeardChannel) : null;
        if (Reception == Reception.Headers)
            return [_announced];
        if (_heard != null)
            return [_announced, _heard];

        if (reports != null)
        {
            var receiver = new HeaderlessReceiver(_dehopper, Decoder, CodeRatesFor(_settings), _settings.MaxDrift);
            return [_announced, new ReportedFrames(_dehopper, _energy, reports, receiver)];
        }

        _detected = HeaderlessSearch(_dehopper, _settings, extraMargin: 0);
        return [_announced, _detected];
    }

    private HeaderScope NewScope()
    {
        uint[] usual = HearsAnyChannel ? [SyncWords.LoRaWan, SyncWords.RadioLib] : [SyncWords.LoRaWan];
        SyncWord[] words = [.. usual.Union(OtherSyncWords).Select(value => new SyncWord(value))];
        return new HeaderScope(HearsAnyChannel ? null : _dehopper.ChannelLayout, words, _settings.MaxDrift);
    }

    private DetectedFrames SearchOfHeardChannel(DataRate rate, int centreColumn)
    {
        DecoderSettings settings = Settings(new ChannelPlacement(rate, _settings.Guard), _settings.MaxDrift);
        settings.IgnoreHeaders = _settings.IgnoreHeaders;
        settings.HearsBothRates = true;
        var dehopper = new Dehopper(_window, settings) { CentreColumn = centreColumn };
        return HeaderlessSearch(dehopper, settings, extraMargin: Math.Log2(HeardChannels.MostSearched));
    }

    private DetectedFrames HeaderlessSearch(Dehopper dehopper, DecoderSettings settings, double extraMargin)
    {
        IReadOnlyList<CodeRate> codeRates = CodeRatesFor(settings);
        var receiver = new HeaderlessReceiver(dehopper, Decoder, codeRates, settings.MaxDrift)
        {
            ExtraMargin = extraMargin,
        };
        HopDetector detector = new FirmwareDetector(settings, codeRates).Detect;
        return new DetectedFrames(dehopper, _energy, detector, receiver, _announced!);
    }

    private IReadOnlyList<CodeRate> CodeRatesFor(DecoderSettings settings) =>
        HeaderlessCodeRates ?? [.. new[] { settings.DataRate, settings.FastestRate }.Distinct().Select(CodeRates.Of)];

    private void CountArrivedSlots()
    {
        while (_window.HasReached(Flags.Slots + 1) && _arrivals.Next())
        {
            Flags.Count(_energy.Arrived(Flags.Slots), _energy.Floor(Flags.Slots));
            OnSlot?.Invoke();
        }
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
