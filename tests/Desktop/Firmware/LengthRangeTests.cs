namespace OnboardDecoder.Tests;

/// <summary>Real air with frames that are shorter or longer than LoRaWAN's.</summary>
public class LengthRangeTests
{
    [Theory]
    [InlineData(DataRate.DR8, 5, 8, 4)]
    [InlineData(DataRate.DR8, 8, 11, 6)]
    [InlineData(DataRate.DR9, 8, 9, 3)]
    [InlineData(DataRate.DR10, 5, 8, 4)]
    public void ShortFramesAreFoundOnceTheRangeTakesThemIn(DataRate rate, int fewestBytes, int mostBytes, int fragments)
    {
        Pass pass = PassOf(rate, fewestBytes, mostBytes);
        double Exact() =>
            Replay.Decode(pass.Settings, pass.Matrix).Count(found => pass.Truth.Any(sent => IsMatch(found, sent)))
            / 60.0;

        Assert.InRange(Exact(), 0, 0.5);
        pass.Settings.FewestFragments = fragments;
        Assert.InRange(Exact(), 0.7, 1);
        Assert.InRange(Score.Of(Replay.Decode(pass.Settings, pass.Matrix), pass.Truth, 1).F1, 0.9, 1);
    }

    [Theory]
    [InlineData(0, 33)]
    [InlineData(36, 34)]
    [InlineData(12, 12)]
    public void ALongFrameIsFollowedAsFarAsTheRangeGoes(int mostFragments, int usualLength)
    {
        Pass pass = PassOf(DataRate.DR8, 65, 65);
        pass.Settings.MostFragments = mostFragments;
        List<Frame> found = Replay.Decode(pass.Settings, pass.Matrix);

        Assert.InRange(pass.Truth.Count(sent => found.Any(frame => HasStartOf(frame, sent))), 58, 60);
        Assert.Equal(usualLength, found.Select(frame => frame.Fragments).Order().ElementAt(found.Count / 2));
    }

    [Theory]
    [InlineData(0, 2, 36, ReplyStatus.Done)]
    [InlineData(0, 12, 12, ReplyStatus.Done)]
    [InlineData(0, 1, 0, ReplyStatus.OutOfRange)]
    [InlineData(0, 13, 0, ReplyStatus.OutOfRange)]
    [InlineData(0, 0, 11, ReplyStatus.OutOfRange)]
    [InlineData(0, 0, 37, ReplyStatus.OutOfRange)]
    [InlineData(20, 3, 0, ReplyStatus.OutOfRange)]
    [InlineData(20, 0, 36, ReplyStatus.OutOfRange)]
    public void ABoardTakesTheRangeByTelecommandWithinItsLimits(int fragments, int fewest, int most, ReplyStatus status)
    {
        var board = new FaultyBoard(DecoderSettings.ForAir(DataRate.DR8), new MemoryPlan().Include(DataRate.DR8));
        var wanted = new DecoderSettings
        {
            Fragments = fragments,
            FewestFragments = fewest,
            MostFragments = most,
            MissPercent = 15,
        };
        Assert.Equal(status, board.Send(Telecommand.Configure(wanted)).Status);

        board.Send(new Telecommand(Opcode.ReadSettings));
        DecoderSettings present = board.Packets.OfType<SettingsReport>().Last().Settings;
        Assert.Equal(
            status == ReplyStatus.Done ? (fewest, most) : (8, 33),
            (present.ShortestFrame, present.LongestFrame)
        );
        Assert.Equal((8, 15), (present.Depth, present.MissPercent));
    }

    [Fact]
    public void DecodeTakesTheRangeOnlyInRealAir()
    {
        using var work = new Workspace();
        work.Save("m.csv", PassOf(DataRate.DR8, 8, 8).Matrix);
        List<Frame> found = work.Run("decode @m.csv --data-rate DR8 --min-fragments 5 --max-fragments 36")
            .Succeeds()
            .Frames;

        Assert.InRange(found.Count(frame => frame.Fragments < 8), 50, 60);
        work.Run("decode @m.csv --data-rate DR8 --fragments 8 --min-fragments 5").IsRefused("is for real air");
    }

    private static Pass PassOf(DataRate rate, int fewestBytes, int mostBytes)
    {
        var formats = new FrameFormats { PayloadBytes = (fewestBytes, mostBytes) };
        return new ModelDetector().Observe(new AirTraffic(rate, 300, 60) { Formats = formats }, new Random(1));
    }

    private static bool HasStartOf(Frame found, Frame sent) =>
        found.Sequence == sent.Sequence && Math.Abs(found.Slot - sent.Slot) <= 1;

    private static bool IsMatch(Frame found, Frame sent) =>
        HasStartOf(found, sent) && found.Fragments <= sent.Fragments;
}
