using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Harness;

internal sealed class SimulateVerb : Verb
{
    private readonly Argument<string> _folder;
    private readonly Option<DataRate?> _dataRate;
    private readonly Option<int?> _frames;
    private readonly Option<int?> _fragments;
    private readonly Option<int?> _slots;
    private readonly Option<int?> _seed;

    public SimulateVerb(Terminal terminal)
        : base("simulate", "Write a seeded matrix.csv, its truth.csv and its hop table sequences.csv.", terminal)
    {
        _folder = Path("FOLDER", "Where the files go. It is made if need be.");
        _dataRate = Choice<DataRate>("--data-rate", "Use this rate's sequences and all its grids, instead of the paper's 512 random sequences on 35 columns.", rate => rate.IsReal());
        _frames = Number<int>("--frames", "Frames to send.", 0, 5_000_000, 1000);
        _fragments = Number<int>("--fragments", "The length of every frame.", 1, DecoderSettings.MaxCustomFragments, 30);
        _slots = Number<int>("--slots", "The length of the pass.", 1, 1_000_000, 1000);
        _seed = SeedOption();
    }

    protected override int Run(ParseResult parsed)
    {
        var random = new Random(parsed.GetValue(_seed)!.Value);
        int fragments = parsed.GetValue(_fragments)!.Value;
        DecoderSettings settings = parsed.GetValue(_dataRate) is DataRate rate
            ? new DecoderSettings { DataRate = rate, Fragments = SettingsOptions.RealLength(fragments) }
            : SlottedTraffic.RandomTable(random, fragments);
        Pass pass = SlottedTraffic.Generate(random, settings, parsed.GetValue(_slots)!.Value, parsed.GetValue(_frames)!.Value);

        string folder = OutputFile.MakeFolder(parsed.GetRequiredValue(_folder));
        string In(string name) => System.IO.Path.Combine(folder, name);
        using OutputFile matrix = new(In("matrix.csv")), truth = new(In("truth.csv")), table = new(In("sequences.csv"));
        MatrixWriter.Write(pass.Matrix.Reader().Observe(_ => Terminal.Stop.ThrowIfCancellationRequested()), matrix.Text);
        var writer = new FrameWriter(truth.Text, FrameFormat.Csv);
        foreach (Frame frame in pass.Truth.Distinct())
            writer.Write(frame);
        var hops = new HopMap(settings);
        HopTableFile.Write(Enumerable.Range(0, hops.Sequences).Select(sequence => Enumerable.Range(0, fragments).Select(k => hops.Column(sequence, k))), table.Text);
        matrix.Commit();
        truth.Commit();
        table.Commit();
        Terminal.Messages.WriteLine($"{writer.Count:N0} distinct frames keep {100 * pass.Matrix.Occupancy:F1}% of the cells busy. The files are in {folder}.");
        return Cli.Done;
    }
}
