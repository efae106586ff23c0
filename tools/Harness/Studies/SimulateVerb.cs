using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Harness;

internal sealed class SimulateVerb : Verb
{
    // Finding collisions holds every hop of the pass in memory.
    private const int MaxFramesToCompare = 200_000;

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
            "Write a seeded matrix.csv, its truth.csv and its hop table sequences.csv; with --iq, also a recording and its payloads.csv.",
            terminal
        )
    {
        _folder = Path("FOLDER", "Where the files go. It is made if need be.");
        _dataRate = RateChoice.Declare(
            this,
            "Use this rate's sequences and all its grids, instead of the paper's 512 random sequences on 35 columns. "
                + "Without --fragments, it is real air."
        );
        _fragments = Number(
            "--fragments",
            "The paper's model: frames start on slots, and all have this length. With random sequences the default is 30.",
            1,
            DecoderSettings.MaxCustomFragments
        );
        _frames = Number<int>("--frames", "Frames to send.", 0, 5_000_000, 1000);
        _slots = Number<int>("--slots", "The length of the pass.", 1, 1_000_000, 1000);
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
        _stuck = Number("--stuck", "Columns whose flag is always set.", 0, 4096);
        _interferer = Number("--interferer", "The width in columns of a steady interferer.", 0, 4096);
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
        var random = new Random(parsed.GetValue(_seed)!.Value);
        bool isAir = parsed.GetValue(_dataRate) != null && parsed.GetValue(_fragments) == null;
        if (!isAir)
            RefuseRealAirOptions(parsed);
        if (parsed.GetValue(_iq.Format) != null)
        {
            Refuse(
                parsed,
                "is for the model detector, and would not be in the recording. Leave out --iq.",
                _missRate,
                _falseRate,
                _stuck,
                _interferer
            );
        }

        RequireHeadersToCompare(parsed);
        ModelDetector detector = Detector(
            parsed,
            isAir ? new ModelDetector() : new ModelDetector { MissRate = 0, FalseRate = 0 }
        );
        AirTraffic? traffic = isAir ? Traffic(parsed) : null;
        List<Transmission> sent = traffic?.Draw(random) ?? [];
        IqSynthesiser? recording = _iq.Synthesise(parsed, traffic, sent, detector.OmitsHeaders, random);
        Pass pass = traffic != null ? detector.Observe(traffic, sent, random) : Slotted(parsed, detector, random);
        ILookup<bool, Frame> known = pass.Truth.Distinct().ToLookup(_ => random.NextDouble() < parsed.GetValue(_known));
        var hops = new HopMap(pass.Settings);
        int length = pass.Settings.LongestFrame;

        using var files = new OutputFolder(parsed.GetRequiredValue(_folder));
        MatrixWriter.Write(
            pass.Matrix.Reader().Observe(_ => Terminal.Stop.ThrowIfCancellationRequested()),
            files.Add("matrix.csv").Text
        );
        FrameWriter.WriteAll(known[false], files.Add("truth.csv").Text);
        if (parsed.GetValue(_known) != null)
            FrameWriter.WriteAll(known[true], files.Add("known.csv").Text);
        if (parsed.GetValue(_listHeaderless))
            WriteHeaderless(sent, files);
        HopTableFile.Write(
            Enumerable
                .Range(0, hops.Sequences)
                .Select(sequence => Enumerable.Range(0, length).Select(k => hops.Column(sequence, k))),
            files.Add("sequences.csv").Text
        );
        if (recording != null)
            _iq.Write(parsed, recording, sent, files);
        files.Commit();
        Terminal.Messages.WriteLine(
            $"{known.Sum(part => part.Count()):N0} distinct frames keep {100 * pass.Matrix.Occupancy:F1}% of the cells busy. The files are in {files.Path}."
        );
        if (traffic?.Orbit != null)
            SayHowToDecode(parsed, traffic);
        return Cli.Done;
    }

    private static void WriteHeaderless(List<Transmission> sent, OutputFolder files)
    {
        IEnumerable<Frame> headerless = HeaderCollisions.Headerless(sent).Select(frame => frame.Truth);
        FrameWriter.WriteAll(headerless.Order().Distinct(), files.Add("headerless.csv").Text);
    }

    private void RequireHeadersToCompare(ParseResult parsed)
    {
        if (parsed.GetValue(_noHeaders))
            Refuse(parsed, "does not go with --no-headers, which leaves every frame without one.", _listHeaderless);
        if (parsed.GetValue(_frames) > MaxFramesToCompare)
            Refuse(parsed, $"takes at most {MaxFramesToCompare:N0} --frames.", _listHeaderless);
    }

    private void RefuseRealAirOptions(ParseResult parsed)
    {
        Option[] forRealAir = [.. _traffic.All, _noHeaders, _known, _listHeaderless, _iq.Format];
        Refuse(parsed, "is for real air. Give --data-rate, and leave out --fragments.", forRealAir);
        if (parsed.GetValue(_dataRate) is { IsPair: true } rates)
            throw new InputException($"--data-rate {rates} is for real air. Leave out --fragments.");
    }

    /// <summary>The drift follows from the orbit, so the user has no other way to learn it.</summary>
    private void SayHowToDecode(ParseResult parsed, AirTraffic traffic)
    {
        string options = $"--data-rate {parsed.GetValue(_dataRate)} --max-drift {traffic.DriftToSearch}";
        Terminal.Messages.WriteLine($"This orbit takes {traffic.Guard} guard columns. Decode it with {options}.");
    }

    private ModelDetector Detector(ParseResult parsed, ModelDetector usual) =>
        usual with
        {
            MissRate = parsed.GetValue(_missRate) ?? usual.MissRate,
            FalseRate = parsed.GetValue(_falseRate) ?? usual.FalseRate,
            StuckColumns = parsed.GetValue(_stuck) ?? 0,
            InterfererColumns = parsed.GetValue(_interferer) ?? 0,
            OmitsHeaders = parsed.GetValue(_noHeaders),
        };

    private AirTraffic Traffic(ParseResult parsed)
    {
        RateChoice rates = parsed.GetValue(_dataRate)!;
        int slots = parsed.GetValue(_slots)!.Value;
        int frames = parsed.GetValue(_frames)!.Value;
        return _traffic.Read(parsed, rates, slots, frames);
    }

    private Pass Slotted(ParseResult parsed, ModelDetector detector, Random random)
    {
        int fragments = parsed.GetValue(_fragments) ?? 30;
        DecoderSettings settings = parsed.GetValue(_dataRate)?.Rate is DataRate rate
            ? new DecoderSettings { DataRate = rate, Fragments = SettingsOptions.RealLength(fragments) }
            : SlottedTraffic.RandomTable(random, fragments);
        Pass pass = SlottedTraffic.Generate(
            random,
            settings,
            parsed.GetValue(_slots)!.Value,
            parsed.GetValue(_frames)!.Value
        );
        detector.Spoil(pass.Matrix, random);
        return pass;
    }
}
