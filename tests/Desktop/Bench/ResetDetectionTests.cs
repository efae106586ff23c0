using OnboardDecoder.Bench;

namespace OnboardDecoder.Tests;

/// <summary>What counts as a reset of the board on the link, and what does not.</summary>
public sealed class ResetDetectionTests : IDisposable
{
    private const string Named = "The board has been reset";
    private const int Slots = 100;

    private static readonly Pass Traffic = StandardPasses.Slotted(DataRate.DR8, 0.2, 80);

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void MonitorNamesAResetOnceAndPrintsEveryFrameAroundIt(bool slotsBeginAnew, bool losesBootPacket)
    {
        // The air repeats, so that a board whose slots begin anew says byte for byte what it said before.
        ResettingBoard board = NewBoard();
        byte[] before = board.Listen(Slots);
        if (slotsBeginAnew)
            board.Concentrator.Reset();
        board.Reset(losesBootPacket);
        byte[] after = board.Listen(Slots);

        Outcome table = Monitor([.. before, .. after], "--format csv");
        Assert.Single(table.Messages.Split('\n'), line => line.Contains(Named));
        Assert.Contains("0 lost, 0 repeated", table.Messages);
        Assert.NotEmpty(table.Frames);
        Assert.Equal(
            [.. Monitor(before, "--format csv").Frames, .. Monitor(after, "--format csv").Frames],
            table.Frames
        );
        Assert.Single(Monitor([.. before, .. after]).Lines, line => line.Contains(Named));
    }

    [Fact]
    public void EachBootOfABoardThatDoesNothingElseIsNamed()
    {
        byte[] boot = NewBoard().Listen(slots: 1);
        Assert.Contains("Resets of the board: 2.", Monitor([.. boot, .. boot, .. boot]).Messages);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--format csv")]
    public void ABoardThatFailsAtEveryBootIsHeardEachTime(string options)
    {
        var rig = new Rig();
        FailureReporter.Send(rig.Ports(), "No UART");
        byte[] failure = [];
        rig.Link.Drain((bytes, count) => failure = bytes[..count]);

        Outcome outcome = Monitor([.. failure, .. failure, .. failure], options);
        Assert.Equal(3, (outcome.Output + outcome.Messages).Split('\n').Count(line => line.Contains("No UART")));
        Assert.Contains("Resets of the board: 2.", outcome.Messages);
    }

    [Fact]
    public void FewerChangesSinceBootShowAResetThatTheCountsHide()
    {
        Assert.Equal(1, ResetsIn(Health(count: 1, changes: 2), Health(count: 2, changes: 0)));
        Assert.Equal(0, ResetsIn(Health(count: 1, changes: 2), Health(count: 2, changes: 3)));
    }

    [Theory]
    [InlineData(0, 16382, 16383, 0, 1)]
    [InlineData(0, 16380, 3)]
    [InlineData(0, 16000, 500)]
    [InlineData(0, 5, 9000)]
    [InlineData(0, 5, 8, 6, 7, 8, 9)]
    [InlineData(1, 2, 0, 1)]
    [InlineData(1, 300, 2, 3)]
    [InlineData(1, 12000, 1, 2)]
    [InlineData(1, 5000, 700)]
    public void ACountThatStartsAgainIsAResetButAWrapOrALossIsNot(int resets, params int[] counts) =>
        Assert.Equal(resets, ResetsIn([.. counts.Select(count => Health(count, changes: 0))]));

    [Fact]
    public void TheFirstAnswerAfterConnectingMayLoseItsStartAndComeAgain()
    {
        byte[] Matches(int count) => Packet(Apid.Matches, count, subject: 0, [0, 77, 0x1E08, (ushort)count]);
        Assert.Equal(0, ResetsIn(Matches(7), Matches(5), Matches(6), Matches(7), Matches(8)));
    }

    [Fact]
    public void NeitherTheBootThatACaptureBeginsWithNorAConcentratorsResetIsNamed()
    {
        ResettingBoard board = NewBoard();
        byte[] before = board.Listen(Slots);
        board.Concentrator.Reset();
        Outcome outcome = Monitor([.. before, .. board.Listen(2 * Slots)]);

        Assert.Contains("ConcentratorResets 1", outcome.Output);
        Assert.DoesNotContain(Named, outcome.Output);
    }

    [Fact]
    public void NoLossOfBytesLooksLikeAReset()
    {
        byte[] capture = NewBoard().Listen(2 * Slots);
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            int[] cuts = [.. Enumerable.Range(0, 3).Select(_ => random.Next(capture.Length)).Order()];
            Assert.Equal(0, ResetsIn(capture[cuts[0]..cuts[1]], capture[cuts[2]..]));
        }
    }

    private static ResettingBoard NewBoard() =>
        new(() => new DecoderSettings { Fragments = 30 })
        {
            Air = (slot, columns) => Traffic.RowOrBlank(slot % Slots) ?? Rows.New(columns),
        };

    private static int ResetsIn(params byte[][] chunks)
    {
        int resets = 0;
        var parser = new TelemetryParser(_ => { });
        using var watch = new ResetWatch(parser, isLive: false, _ => resets++);
        foreach (byte[] chunk in chunks)
            parser.Feed(chunk, chunk.Length);
        Assert.Equal(0, parser.Unknown);
        return resets;
    }

    private static byte[] Health(int count, ushort changes)
    {
        const int Gauges = 3;
        int counters = (int)Counter.ChangesSinceBoot + 1;
        ushort[] body = new ushort[2 * (Gauges + counters)];
        body[^1] = changes;
        return Packet(Apid.Housekeeping, count, counters, body);
    }

    private static byte[] Packet(Apid apid, int count, int subject, ushort[] body)
    {
        ushort[] words = [.. new ushort[Packets.Body], .. body, 0];
        byte[] frame = new byte[Packets.WorstFrameBytes(words.Length)];
        return frame[..PacketFramer.Frame(new Crc16(), (int)apid, count, subject, words, words.Length - 1, frame, 0)];
    }

    private Outcome Monitor(byte[] capture, string options = "") =>
        _work.Run($"monitor - {options}".TrimEnd(), capture).Succeeds();
}
