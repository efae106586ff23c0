using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Pipelines;

/// <summary>The files of one simulated pass. None appears until <see cref="Commit"/>.</summary>
internal sealed class RunFiles(string folder, WorkReport report) : IDisposable
{
    public const string Matrix = "matrix.csv";
    public const string Truth = "truth.csv";
    public const string Sequences = "sequences.csv";
    public const string Known = "known.csv";
    public const string Headerless = "headerless.csv";
    public const string Payloads = "payloads.csv";

    private const string PayloadColumns = "time,sequence,payload,data_rate,code_rate,headers";
    private const string SettingColumns = "width_khz,grid_khz,hopping,sync_word,channel_offset,shift,drift";

    private readonly OutputFolder _output = new(folder);
    private readonly List<string> _names = [];

    public void WriteMatrix(FlagMatrix matrix)
    {
        int written = 0;
        IRowSource rows = matrix
            .Reader()
            .Observe(_ =>
            {
                report(written, matrix.Slots, "slots written");
                written++;
            });
        MatrixWriter.Write(rows, Add(Matrix));
    }

    /// <summary>Lists each distinct frame once, as truth or as known, and returns how many there are.</summary>
    /// <param name="sent">The frames, in order of their slot.</param>
    /// <param name="count">How many were sent, for the progress report.</param>
    public long WriteTruth(IEnumerable<Frame> sent, int count, double? knownShare, Random random)
    {
        var truth = new FrameWriter(Add(Truth), FrameFormat.Csv);
        FrameWriter? known = knownShare == null ? null : new FrameWriter(Add(Known), FrameFormat.Csv);
        long written = 0;
        foreach (Frame frame in SortedAndDistinct(sent))
        {
            report(written, count, "frames written");

            // This is drawn even without a share, so that the share does not change the noise of a recording.
            double lot = random.NextDouble();
            FrameWriter list = known != null && lot < knownShare ? known : truth;
            list.Write(frame);
            written++;
        }

        return written;
    }

    public void WriteSequences(DecoderSettings settings)
    {
        var hops = new HopMap(settings);
        IEnumerable<int> ColumnsOf(int sequence) =>
            Enumerable.Range(0, settings.LongestFrame).Select(fragment => hops.Column(sequence, fragment));

        HopTableFile.Write(Enumerable.Range(0, hops.Sequences).Select(ColumnsOf), Add(Sequences));
    }

    /// <param name="headerless">The frames, in order of their start.</param>
    public void WriteHeaderless(IEnumerable<Transmission> headerless) =>
        FrameWriter.WriteAll(SortedAndDistinct(headerless.Select(frame => frame.Truth)), Add(Headerless));

    /// <param name="listsSettings">Whether each row also says how its transmitter was set, and how it drifted.</param>
    /// <param name="firstChannelHertz">From the recording's centre up to the first channel's.</param>
    public void WritePayloads(IReadOnlyList<Transmission> sent, bool listsSettings, double firstChannelHertz)
    {
        TextWriter output = Add(Payloads);
        output.WriteLine(listsSettings ? $"{PayloadColumns},{SettingColumns}" : PayloadColumns);
        foreach ((int number, Transmission frame) in sent.Index())
        {
            report(number, sent.Count, "payloads written");
            double seconds = frame.Start * Units.SlotSeconds;
            string format = $"{frame.LoRaWanRate},{frame.CodeRate.Name()},{frame.Headers}";
            string row = $"{seconds:F4},{frame.Sequence},{Convert.ToHexStringLower(frame.Payload)},{format}";
            output.WriteLine(listsSettings ? $"{row},{SettingsOf(frame, firstChannelHertz)}" : row);
        }
    }

    public void WriteRecording(IqSynthesiser samples, IqFormat format)
    {
        _names.AddRange(IqWriter.FileNames(format));

        // The synthesiser reports its own progress.
        IqWriter.Write(samples, samples.Samples, format, _output, onProgress: _ => { });
    }

    /// <summary>Puts the files in their places, and says what became of those of an earlier run.</summary>
    public IReadOnlyList<string> Commit()
    {
        var earlier = new EarlierRun(_output.Path, _names);
        _output.Commit();
        return earlier.Retire();
    }

    public void Dispose() => _output.Dispose();

    private static string SettingsOf(Transmission frame, double firstChannelHertz)
    {
        Layout layout = frame.Layout;
        string hopping = layout.IsHopping ? "true" : "false";
        string radio = $"{layout.Kilohertz},{layout.GridHertz / 1000:F1},{hopping},{SyncWords.Name(frame.SyncWord)}";
        long channelHertz = (long)Math.Round(firstChannelHertz + frame.ChannelHertz);
        long shiftHertz = (long)Math.Round(frame.Offset * Units.ColumnHertz);
        return $"{radio},{channelHertz},{shiftHertz},{frame.Truth.DriftHertzPerSecond}";
    }

    /// <summary>Frames in order of their slot need sorting only within each slot, in little memory.</summary>
    private static IEnumerable<Frame> SortedAndDistinct(IEnumerable<Frame> frames)
    {
        List<Frame> ofOneSlot = [];
        HashSet<Frame> seen = [];
        foreach (Frame frame in frames)
        {
            if (ofOneSlot.Count > 0 && frame.Slot != ofOneSlot[0].Slot)
            {
                foreach (Frame sorted in ofOneSlot.Order())
                    yield return sorted;
                ofOneSlot.Clear();
                seen.Clear();
            }

            if (seen.Add(frame))
                ofOneSlot.Add(frame);
        }

        foreach (Frame sorted in ofOneSlot.Order())
            yield return sorted;
    }

    private TextWriter Add(string name)
    {
        _names.Add(name);
        return _output.Add(name).Text;
    }
}
