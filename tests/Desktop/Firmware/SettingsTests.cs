using CsCheck;

namespace OnboardDecoder.Tests;

public class SettingsTests
{
    [Fact]
    public void EverySettingSurvivesAPacketAtAnyPlaceInIt() =>
        Property.ForAll(Gen.Select(Gen.Int, Gen.Int[0, 5]), 200, test =>
        {
            (int seed, int start) = test;
            var random = new Random(seed);
            bool Coin() => random.Next(2) == 1;
            var written = new DecoderSettings
            {
                DataRate = Coin() ? DataRate.DR8 : DataRate.DR10,
                HearsBothRates = Coin(),
                Fragments = random.Next(37),
                FewestFragments = random.Next(13),
                MostFragments = random.Next(37),
                Depth = random.Next(9),
                RejectJammed = Coin(),
                Prune = Coin(),
                MissPercent = random.Next(51),
                Guard = random.Next(129),
                MaxDrift = random.Next(601),
                IgnoreHeaders = Coin(),
                MinConfidencePercent = random.Next(100),
            };
            ushort[] words = new ushort[start + DecoderSettings.Words];
            written.Write(words, start);

            var read = new DecoderSettings();
            Assert.True(read.Read(words, start));
            Assert.All(typeof(DecoderSettings).GetProperties().Where(property => property.CanWrite), property =>
                Assert.Equal(property.GetValue(written), property.GetValue(read))
            );
        });

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(8)]
    public void ASwitchThatIsNeitherOnNorOffIsRefused(int word)
    {
        ushort[] words = Telecommand.Configure(DecoderSettings.ForAir(DataRate.DR8)).Body;
        words[word] = 2;
        Assert.False(new DecoderSettings().Read(words, 0));
    }

    [Theory]
    [InlineData(1, 2, 256, 255, 2, true)]
    [InlineData(512, 128, 10, 9, 128, true)]
    [InlineData(0, 2, 10, 9, 2, false)]
    [InlineData(513, 2, 10, 9, 2, false)]
    [InlineData(1, 129, 10, 9, 129, false)]
    [InlineData(1, 2, 257, 9, 2, false)]
    [InlineData(1, 2, 10, 10, 2, false)]
    [InlineData(1, 2, 10, 9, 3, false)]
    public void ACustomTableMustKeepItsLimits(
        int sequences,
        int fragments,
        int columns,
        byte hop,
        int hops,
        bool isValid
    )
    {
        var settings = new DecoderSettings
        {
            DataRate = DataRate.Custom,
            Fragments = fragments,
            CustomColumns = columns,
            CustomHops = [.. Enumerable.Repeat(Enumerable.Repeat(hop, hops).ToArray(), sequences)],
        };
        Assert.Equal(isValid, settings.IsValid());
    }

    [Fact]
    public void OnlyDr5ToDr11AreRealAndEachHasItsChannel()
    {
        IEnumerable<DataRate> real = Enumerable.Range(0, 16).Select(number => (DataRate)number).Where(DataRates.IsReal);
        Assert.Equal([3120, 3120, 3120, 280, 280, 688, 688], real.Select(DataRates.Columns));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(MemoryPlan.MaxChannels + 1)]
    public void TheSlotLoopRefusesTooFewChannelsOrTooMany(int channels)
    {
        MemoryPlan plan = new MemoryPlan { Channels = channels }.Include(DataRate.DR8);
        Assert.Throws<ArgumentException>(() => new SlotLoop(new Rig().Ports(), new DecoderSettings(), plan));
    }

    [Fact]
    public void TheSlotLoopRefusesSettingsThatAreOutOfRangeOrNotPlannedFor()
    {
        void Start(DecoderSettings settings, MemoryPlan plan) => _ = new SlotLoop(new Rig().Ports(), settings, plan);

        MemoryPlan plan = new MemoryPlan().Include(DataRate.DR8, guard: 10);
        Start(new DecoderSettings { Guard = 10 }, plan);
        Assert.Throws<ArgumentException>(() => Start(new DecoderSettings { Guard = 11 }, plan));
        Assert.Throws<ArgumentException>(() => Start(new DecoderSettings { Fragments = 37 }, plan));
        Assert.Throws<ArgumentException>(() => Start(new DecoderSettings { MinConfidencePercent = 100 }, plan));
    }

    [Theory]
    [InlineData(30, false, 0, 37, 0)]
    [InlineData(30, true, 10, 95, 3)]
    [InlineData(0, true, 0, 49, 0)]
    [InlineData(0, true, 1, 49, 1)]
    public void TheWindowAndTheMissesFollowFromTheSettings(
        int fragments,
        bool prune,
        int percent,
        int window,
        int misses
    )
    {
        var settings = new DecoderSettings
        {
            Fragments = fragments,
            Prune = prune,
            MissPercent = percent,
            Guard = fragments == 0 ? 4 : 0,
        };
        Assert.Equal((window, misses), (settings.Window, settings.AllowedMisses));
        Assert.Equal(window - Math.Max(1, fragments), settings.Delay);
    }
}
