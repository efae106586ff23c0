using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Tests;

/// <summary>Users keep release 1.1's captures and boot settings, and their software speaks its packets.</summary>
public sealed class Release11LinkTests
{
    private const int CountersOfTheRelease = 37;

    // A row of the orbit preset, with both of the bytes that KISS must escape.
    private static readonly ushort[] InjectedRow = [0x00C0, 0xDB01, .. new ushort[21]];

    /// <summary>The commands in commands.kiss.</summary>
    private static readonly Telecommand[] Commands =
    [
        new(Opcode.Ping),
        new(Opcode.ReadSettings),
        Telecommand.SetRecording(true),
        Telecommand.SetRecording(false),
        Telecommand.Configure(ChangedSettings()),
        Telecommand.SetEffort(7),
        new(Opcode.TestSpi, 2),
        new(Opcode.Benchmark, 2, 5),
        Telecommand.Select(FlagSource.Link),
        Telecommand.Inject(0x10002, InjectedRow),
        Telecommand.InjectInto(1, 0x10002, InjectedRow, blank: false),
        Telecommand.Known(new Frame(0x10002, 300, -3, 9) { Channel = 1 }),
        Telecommand.Resend(11),
        new(Opcode.ReadSettings),
        Telecommand.SetEffort(null),
        new(Opcode.ReadCounters),
        new(Opcode.ResetCounters),
    ];

    [Fact]
    public void ACaptureGivesItsFramesWhole()
    {
        using Workspace work = Release.V11.NewWorkspace();
        Outcome outcome = work.Run("monitor @orbit.kiss --format csv").Succeeds();

        Release.AssertSameRecords(File.ReadAllLines(work["orbit-frames.csv"]), outcome.Lines);
        Assert.Contains("0 damaged, 0 lost, 0 repeated, 0 of unknown kind", outcome.Messages);
    }

    [Fact]
    public void ACaptureGivesItsSettings()
    {
        SettingsReport[] reports = [.. ReleasedAnswers().OfType<SettingsReport>()];

        Assert.Equal(3, reports.Length);
        Assert.Equal(
            (44, 300, null),
            (reports[0].Settings.Guard, reports[0].Settings.MaxDrift, reports[0].PinnedEffort)
        );
        AssertTellsOfTheChanges(reports[^1]);
    }

    [Fact]
    public void ACaptureGivesItsFlags()
    {
        HeardFlags[] flags = [.. ReleasedAnswers().OfType<HeardFlags>()];

        Assert.Equal([(2u, 0), (2u, 1), (3u, 0), (3u, 1)], flags.Select(slot => (slot.Slot, slot.Channel)));
        Assert.All(flags, slot => Assert.Equal((0, 368), (slot.Status, slot.Columns)));
        Assert.Equal([.. new ushort[13], 0x0004, 0x0020, .. new ushort[8]], flags[0].Row);
    }

    [Fact]
    public void ACaptureGivesItsHousekeepingAndItsReplies()
    {
        List<Telemetry> packets = ReleasedAnswers();

        Housekeeping health = Assert.Single(packets.OfType<Housekeeping>());
        Assert.Equal(CountersOfTheRelease, health.Counts.Count);
        Assert.Equal((982u, 10_553u), (health.MeanSlotMicroseconds, health.WorstSlotMicroseconds));
        Assert.Equal(10u, health[Counter.SlotsShed]);
        Assert.Equal(120u, health[Counter.SequencesSkipped]);
        Assert.Equal(6u, health[Counter.ChangesSinceBoot]);

        AssertEveryCommandWasDone(packets);
        Assert.Equal([0x010100u, 1024u, 2u, 0u], packets.OfType<Reply>().First().Values);
    }

    [Fact]
    public void TheCountersKeepTheirPlaces()
    {
        const string Released =
            "Slots Detections SlotsMissed SlotsRepeated SlotsBlank SlotsJammed CounterRestarts SpiStatusErrors "
            + "SpiRecordErrors SpiExceptions ConcentratorAbsent ConcentratorResets FifoOverflows OverloadedSlots "
            + "DetectionsOverLimit PacketsDropped DetectionsDropped LinkStalls LinkErrors FramingErrors CrcErrors "
            + "TableRepairs DecoderFaults Overruns CommandsAccepted CommandsRejected CandidatesPruned "
            + "CandidatesUnpruned CandidatesHurried CandidatesOverLimit KnownFrames SlotsShed SequencesSkipped "
            + "CandidatesExpired EffortGivenUp SlotsNotRecorded ChangesSinceBoot";

        Assert.Equal(
            Released.Split(' '),
            Enumerable.Range(0, CountersOfTheRelease).Select(place => $"{(Counter)place}")
        );
    }

    [Fact]
    public void TheHostSendsTheSameBytes()
    {
        var encoder = new CommandEncoder();
        Assert.Equal(BytesOf("commands.kiss"), Commands.SelectMany(encoder.Encode));
    }

    [Fact]
    public void TheFirmwareObeysThoseBytes()
    {
        const int AmpleSteps = 2000;
        var board = new BoardDescription { Preset = BoardPreset.Orbit, Channels = 2 };
        var rig = new Rig(board.Channels);
        var loop = new SlotLoop(rig.Ports(), board.SettingsAtBoot(), board.PlanMemory());
        List<Telemetry> packets = [];
        var parser = new TelemetryParser(packets.Add);

        rig.Link.Send(BytesOf("commands.kiss"));
        for (int step = 0; step < AmpleSteps; step++)
        {
            loop.Step();
            rig.Link.Drain(parser.Feed);
        }

        AssertEveryCommandWasDone(packets);
        AssertTellsOfTheChanges(packets.OfType<SettingsReport>().Last());
    }

    /// <summary>An image holds these words, and so does a board file in which a user set SettingsWords.</summary>
    [Fact]
    public void StoredBootSettingsMeanTheSame()
    {
        ushort[] stored = [2312, 0, 772, 1, 1, 7700, 41, 250, 1, 40];
        var settings = new DecoderSettings();

        Assert.Equal(DecoderSettings.Words, stored.Length);
        Assert.True(settings.Read(stored, 0) && settings.IsValid());
        Assert.Equivalent(ChangedSettings(), settings);
    }

    [Theory]
    [InlineData(Preset.Standard, new ushort[] { 0x0008, 0, 8, 1, 1, 15, 4, 0, 0, 50 })]
    [InlineData(Preset.Orbit, new ushort[] { 0x0908, 0, 8, 1, 1, 15, 44, 300, 0, 50 })]
    public void APresetBootsIntoTheSameSettings(Preset preset, ushort[] words) =>
        Assert.Equal(words, Telecommand.Configure(BootChoices.SettingsOf(preset)).Body);

    private static DecoderSettings ChangedSettings() =>
        new()
        {
            DataRate = DataRate.DR8,
            HearsBothRates = true,
            FewestFragments = 3,
            MostFragments = 30,
            Depth = 4,
            RejectJammed = true,
            Prune = true,
            MissPercent = 20,
            Guard = 41,
            MaxDrift = 250,
            IgnoreHeaders = true,
            MinConfidencePercent = 40,
        };

    private static byte[] BytesOf(string name) => File.ReadAllBytes(Release.V11.PathOf(name));

    private static List<Telemetry> ReleasedAnswers()
    {
        byte[] capture = BytesOf("answers.kiss");
        List<Telemetry> packets = [];
        new TelemetryParser(packets.Add).Feed(capture, capture.Length);
        return packets;
    }

    private static void AssertEveryCommandWasDone(List<Telemetry> packets) =>
        Assert.Equal(
            Commands.Select((command, count) => (command.Opcode, count, ReplyStatus.Done)),
            packets.OfType<Reply>().Select(reply => (reply.Opcode, reply.CommandCount, reply.Status))
        );

    private static void AssertTellsOfTheChanges(SettingsReport report)
    {
        Assert.Equivalent(ChangedSettings(), report.Settings);
        Assert.Equal(7, report.PinnedEffort);
        Assert.Equal(FlagSource.Link, report.Source);
        Assert.False(report.IsRecording);
        Assert.Equal(5u, report.ChangesSinceBoot);
    }
}
