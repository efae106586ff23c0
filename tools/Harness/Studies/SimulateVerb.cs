using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Harness;

internal sealed class SimulateVerb : Verb
{
    private const int MaxFrames = 5_000_000;
    private const int MaxSlots = 1_000_000;
    private const int MaxFaultyColumns = 4096;
    private const int PaperFragments = 30;

    private readonly Argument<string> _folder;
    private readonly Option<RateChoice?> _dataRate;
    private readonly Option<int?> _fragments;
    private readonly Option<int?> _frames;
    private readonly Option<int?> _slots;
    private readonly Option<int?> _seed;
    private readonly Option<double?> _missRate;
    private readonly Option<double?> _falseRate;
    private readonly Option<int?> _stuck;
    private readonly Option<int?> _interferer;
    private readonly TrafficOptions _traffic;
    private readonly Option<bool> _noHeaders;
    private readonly Option<double?> _known;
    private readonly Option<bool> _listHeaderless;
    private readonly IqOptions _iq;

    public SimulateVerb(Terminal terminal)
        : base(
            "simulate",
            "Write a seeded matrix.csv, its truth.csv and its hop table sequences.csv; "
                + "with --iq, also a recording and its payloads.csv.",
            terminal
        )
    {
        _folder = Path("FOLDER", "Where the files go. It is made if need be, and an earlier run in it is replaced.");
        _dataRate = RateChoice.Declare(
            this,
            "Use this rate's sequences and all its grids, instead of the paper's 512 random sequences on 35 columns. "
                + "Without --fragments, it is real air."
        );
        _fragments = Number(
            "--fragments",
            "The paper's model: frames start on slots, and all have this length. "
                + "With random sequences the default is 30.",
            1,
            DecoderSettings.MaxCustomFragments
        );
        _frames = Number<int>("--frames", "Frames to send.", 0, MaxFrames, 1000);
        _slots = Number<int>("--slots", "The length of the pass.", 1, MaxSlots, 1000);
        _seed = SeedOption();
        _missRate = Number(
            "--miss-rate",
            "The share of busy cells that the detector misses. The default is 0.02 for real air, and otherwise 0.",
            0.0,
            1
        );
        _falseRate = Number(
            "--false-rate",
            "The share of free cells that it sets. The default is 0.01 for real air, and otherwise 0.",
            0.0,
            1
        );
        _stuck = Number("--stuck", "Columns whose flag is always set.", 0, MaxFaultyColumns);
        _interferer = Number("--interferer", "The width in columns of a steady interferer.", 0, MaxFaultyColumns);
        _traffic = new TrafficOptions(this);
        _noHeaders = Flag("--no-headers", "Real air: headers leave no energy.");
        _known = Number(
            "--known",
            "Real air: this share of the frames goes to known.csv, for decode --known, instead of truth.csv.",
            0.0,
            1
        );
        _listHeaderless = Flag(
            "--list-headerless",
            "Real air: also write headerless.csv, the frames whose headers all collided."
        );
        _iq = new IqOptions(this);
    }

    protected override int Run(ParseResult parsed)
    {
        bool namesAChannel = parsed.GetValue(_dataRate) != null || _iq.Transmitters.GivesWidths(parsed);
        bool isAir = namesAChannel && parsed.GetValue(_fragments) == null;
        PassPlan plan = isAir ? ReadAirPlan(parsed) : ReadSlottedPlan(parsed);

        SimulationSummary summary = Simulate(plan, parsed.GetRequiredValue(_folder));

        foreach (string note in summary.Notes)
            Context.Messages.WriteLine(note);
        if (summary.FramesBeyondMatrix > 0)
            SayWhatTheMatrixLacks(parsed, summary.FramesBeyondMatrix);
        Context.Messages.WriteLine(
            $"{summary.DistinctFrames:N0} distinct frames keep {100 * summary.Occupancy:F1}% of the cells busy. "
                + $"The files are in {summary.Folder}."
        );
        if (plan is AirPlan { Traffic.Orbit: not null } air)
            SayHowToDecode(parsed, air.Traffic);
        return Cli.Done;
    }

    private SimulationSummary Simulate(PassPlan plan, string folder)
    {
        using ProgressLine progress = Context.NewProgress();
        return Simulator.Run(plan, folder, (done, total, unit) => progress.Report(done, unit, (double)done / total));
    }

    private AirPlan ReadAirPlan(ParseResult parsed)
    {
        RecordingPlan? recording = _iq.Read(parsed);
        if (recording != null)
        {
            Option[] faults = [_missRate, _falseRate, _stuck, _interferer];
            Refuse(parsed, "is for the model detector, and would not be in the recording. Leave out --iq.", faults);
        }

        if (parsed.GetValue(_noHeaders))
            Refuse(parsed, "does not go with --no-headers, which leaves every frame without one.", _listHeaderless);

        int slots = parsed.GetValue(_slots)!.Value;
        int frames = parsed.GetValue(_frames)!.Value;
        RateChoice rates = RatesOfAir(parsed);
        AirTraffic traffic = _traffic.Read(parsed, rates, slots, frames);
        return new AirPlan(traffic with { Radios = _iq.Transmitters.Read(parsed, rates.Rate) })
        {
            Seed = parsed.GetValue(_seed)!.Value,
            Detector = ReadDetector(parsed, usual: new ModelDetector()),
            KnownShare = parsed.GetValue(_known),
            ListsHeaderless = parsed.GetValue(_listHeaderless),
            Recording = recording,
        };
    }

    /// <summary>A run that gives only a width takes its code rate, headers and lengths from DR8.</summary>
    private RateChoice RatesOfAir(ParseResult parsed) =>
        parsed.GetValue(_dataRate) ?? new RateChoice(DataRate.DR8, IsPair: false);

    private SlottedPlan ReadSlottedPlan(ParseResult parsed)
    {
        RefuseRealAirOptions(parsed);
        DataRate? rate = parsed.GetValue(_dataRate)?.Rate;
        int fragments = parsed.GetValue(_fragments) ?? PaperFragments;
        if (rate != null)
            fragments = SettingsOptions.RealLength(fragments);

        int slots = parsed.GetValue(_slots)!.Value;
        int frames = parsed.GetValue(_frames)!.Value;
        return new SlottedPlan(rate, fragments, slots, frames)
        {
            Seed = parsed.GetValue(_seed)!.Value,
            Detector = ReadDetector(parsed, usual: new ModelDetector { MissRate = 0, FalseRate = 0 }),
        };
    }

    private void RefuseRealAirOptions(ParseResult parsed)
    {
        Option[] forRealAir = [.. _traffic.All, _noHeaders, _known, _listHeaderless, _iq.Format];
        Refuse(parsed, "is for real air. Give --data-rate, and leave out --fragments.", forRealAir);
        _iq.RefuseDetails(parsed);
        if (parsed.GetValue(_dataRate) is { IsPair: true } rates)
            throw new InputException($"--data-rate {rates} is for real air. Leave out --fragments.");
    }

    private ModelDetector ReadDetector(ParseResult parsed, ModelDetector usual) =>
        usual with
        {
            MissRate = parsed.GetValue(_missRate) ?? usual.MissRate,
            FalseRate = parsed.GetValue(_falseRate) ?? usual.FalseRate,
            StuckColumns = parsed.GetValue(_stuck) ?? 0,
            InterfererColumns = parsed.GetValue(_interferer) ?? 0,
            OmitsHeaders = parsed.GetValue(_noHeaders),
        };

    private void SayWhatTheMatrixLacks(ParseResult parsed, int frames) =>
        Context.Messages.WriteLine(
            $"The recording and {RunFiles.Payloads} hold all {parsed.GetValue(_frames):N0} frames. {RunFiles.Matrix} "
                + $"and {RunFiles.Truth} hold one channel of {RatesOfAir(parsed)}, as the board hears it, so they "
                + $"leave out the {frames:N0} that have another width, grid or channel, or do not hop. In the matrix:"
        );

    /// <summary>The drift follows from the orbit, so the user has no other way to learn it.</summary>
    private void SayHowToDecode(ParseResult parsed, AirTraffic traffic)
    {
        string options = $"--data-rate {RatesOfAir(parsed)} --max-drift {traffic.DriftToSearch}";
        Context.Messages.WriteLine($"This orbit takes {traffic.Guard} guard columns. Decode it with {options}.");
    }
}
