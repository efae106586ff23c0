namespace OnboardDecoder.Tests;

public sealed class AirRaterTests
{
    private static readonly DecoderSettings Settings = DecoderSettings.ForAir(DataRate.DR8);
    private static readonly Frame Lone = new(Slot: 20, Sequence: 77, Offset: 3, Fragments: 12) { DataRate = 8 };

    [Theory]
    [InlineData(8, 0, 8, 4, true)]
    [InlineData(8, 0, 9, 3, false)]
    [InlineData(9, 0, 4, 8, true)]
    [InlineData(9, 0, 5, 7, false)]
    [InlineData(8, 1, 12, 12, true)]
    public void ATwinSpoilsTheFragmentsThatItShares(byte rate, int channel, int shared, int clean, bool decodable)
    {
        Frame frame = Lone with { DataRate = rate };
        Frame twin = frame with { Channel = channel, Fragments = shared };

        Frame rated = Rate([frame, twin], known: [])[0];

        Assert.Equal(frame with { Clean = (byte)clean, Decodable = decodable }, rated);
    }

    [Fact]
    public void OneKnownNeighbourMayMissButOneOnEachSideDoesNot()
    {
        Frame below = Lone with { Offset = 2 };
        Frame above = Lone with { Offset = 4 };

        Assert.Equal(12, (int)Assert.Single(Rate([Lone], known: [below])).Clean);
        Assert.Equal(0, (int)Assert.Single(Rate([Lone], known: [below, above])).Clean);
    }

    [Fact]
    public void AFrameLeavesOnceItsLookAheadHasPassed()
    {
        List<Frame> rated = [];
        var rater = new AirRater(Settings, [], rated.Add);
        rater.Add(Lone);

        rater.Reach(Lone.Slot + AirRater.LookAheadSlots);
        Assert.Empty(rated);
        rater.Reach(Lone.Slot + AirRater.LookAheadSlots + 1);
        Assert.Single(rated);
    }

    [Fact]
    public void DecodeRatesEachFrameAsIfItRememberedAllTheOthers()
    {
        using var work = new Workspace();
        Pass pass = StandardPasses.Air(DataRate.DR8, frames: 500);
        work.Save("m.csv", pass.Matrix);
        string[] rows = work.Run("decode @m.csv --data-rate DR8").Succeeds().Lines[1..];

        List<Frame> found = Replay.Decode(pass.Settings, pass.Matrix);
        var cells = new AirCells(new HopMap(pass.Settings));
        var toCome = new Queue<Frame>(found);
        Assert.Equal(found.Count, rows.Length);
        foreach ((Frame frame, string row) in found.Zip(rows))
        {
            while (toCome.TryPeek(out Frame next) && next.Slot <= frame.Slot + AirRater.LookAheadSlots)
                cells.Add(toCome.Dequeue());
            cells.Remove(frame);
            Assert.StartsWith($"{frame.Slot},{frame.Sequence},", row);
            Assert.Equal(["", $"{cells.CleanFragments(frame)}"], row.Split(',')[5..7]);
            cells.Add(frame);
        }
    }

    private static List<Frame> Rate(List<Frame> frames, Frame[] known)
    {
        List<Frame> rated = [];
        var rater = new AirRater(Settings, known, rated.Add);
        frames.ForEach(rater.Add);
        rater.Finish();
        return rated;
    }
}
