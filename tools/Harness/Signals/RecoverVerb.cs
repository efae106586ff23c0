using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Harness;

internal sealed class RecoverVerb : Verb
{
    private const int LowOrbitDrift = 300;
    private const int MostSyncWords = 8;

    private readonly RecordingOptions _recording;
    private readonly ReportOptions _reports;
    private readonly Option<Reception?> _reception;
    private readonly Option<int?> _maxDrift;
    private readonly Option<CodeRate[]?> _codeRates;
    private readonly Option<uint[]?> _syncWords;
    private readonly Option<bool> _noHeaders;
    private readonly Option<PayloadFormat?> _format;
    private readonly Option<string?> _output;
    private readonly ForwardOptions _forward;
    private readonly Option<string?> _plot;
    private readonly PlotSpanOption _plotSpan;

    public RecoverVerb(Terminal terminal)
        : base(
            "recover",
            "Recover payloads from an IQ recording, with their headers or without. Only frames that pass their "
                + "checks are printed.",
            terminal
        )
    {
        _recording = new RecordingOptions(this, canSearchWholeBand: true);
        _reports = new ReportOptions(this);
        _reception = Choice<Reception>(
            "--reception",
            "How far to go: headers is an ordinary receiver, headerless adds the frames without one, and "
                + "cancellation (the default) also subtracts each decoded frame."
        );
        _maxDrift = Number<int>(
            "--max-drift",
            "Hz/s by which a frame's frequency may fall or, if one of its headers decodes, rise.",
            0,
            DecoderSettings.DriftLimit,
            LowOrbitDrift
        );
        _codeRates = CodeRateOption.Declare(
            this,
            "The code rates to try on frames without a header. The default is those of the channel's data rates."
        );
        _syncWords = ListOption.Declare<uint>(
            this,
            "--sync-word",
            "HEX",
            "Also listen for this sync word, or for a list of them. LoRaWAN's is always heard, and so is RadioLib's "
                + "without --data-rate.",
            $"8 hexadecimal digits, such as {SyncWords.Name(SyncWords.RadioLib)}, or a list of such words",
            text => SyncWords.TryParse(text, out uint syncWord) ? [syncWord] : []
        );
        _noHeaders = Flag("--no-headers", "Find frames whose headers left no energy.");
        _format = Choice<PayloadFormat>(
            "--format",
            "CSV (the default), JSON Lines, or the Semtech packet forwarder's rxpk, which needs the channel's "
                + "frequency."
        );
        _output = RowsOption("payloads");
        _forward = new ForwardOptions(this);
        _plot = OutputOption("--plot", "FILE.png", "Also draw a span of the spectrogram, with the recovered frames.");
        _plotSpan = new PlotSpanOption(this, _plot, SpectrogramPlot.MaxSeconds);
    }

    protected override int Run(ParseResult parsed)
    {
        bool searchesWholeBand = !_recording.NamesAChannel(parsed);
        if (searchesWholeBand && parsed.GetResult("--frames") != null)
            throw new InputException("--frames needs --data-rate, since a board's reports do not name their channel.");

        uint[] otherSyncWords = ListOption.Read(parsed, _syncWords) ?? [];
        if (otherSyncWords.Length > MostSyncWords)
            throw new InputException($"--sync-word takes up to {MostSyncWords} words, since each costs a search.");

        ReportPlan? reports = _reports.Read(parsed, _recording);
        using ChannelRecording recording = _recording.Open(parsed);
        DecoderSettings settings = Recovery.Settings(recording.Placement, parsed.GetValue(_maxDrift)!.Value);
        settings.IgnoreHeaders = parsed.GetValue(_noHeaders);
        settings.HearsBothRates = _recording.Rates(parsed).IsPair;
        var pipeline = new RecoverPipeline(Context, recording, settings)
        {
            HeaderlessCodeRates = CodeRateOption.Read(parsed, _codeRates),
            WholeBand = searchesWholeBand ? WholeBandOf(recording, parsed) : null,
            IsFrequencyNamed = parsed.GetResult("--frequency") != null,
            OtherSyncWords = otherSyncWords,
            Reports = reports,
            Reopen = _recording.CanBeReopened(parsed) ? () => _recording.Open(parsed) : null,
            Reception = parsed.GetValue(_reception) ?? Reception.Cancellation,
            Format = parsed.GetValue(_format) ?? PayloadFormat.Csv,
            OutputPath = parsed.GetValue(_output),
            Server = _forward.Read(parsed),
            PlotPath = parsed.GetValue(_plot),
            PlotSpan = _plotSpan.Read(parsed),
        };
        pipeline.Run();
        return StatusOfStream();
    }

    private static Band WholeBandOf(ChannelRecording recording, ParseResult parsed)
    {
        bool isPlaced = parsed.GetResult("--channel-offset") != null || parsed.GetResult("--frequency") != null;
        double? offsetHertz = isPlaced ? recording.Placement.OffsetHertz : null;
        return Band.Whole(recording.File.SampleRate, recording.Placement.SwapIq, recording.File.Name, offsetHertz);
    }
}
