using CsCheck;
using OnboardDecoder.Solvers;

namespace OnboardDecoder.Tests;

public class CandidateSearchTests
{
    private static readonly DataRate[] RealRates = [DataRate.DR5, DataRate.DR8, DataRate.DR11];

    [Fact]
    public void ItFindsTheFramesOfTheFirmwaresGreedyMethodInTheSameOrder()
    {
        int withMisses = 0;
        int withoutMisses = 0;
        int changedByJamming = 0;
        Property.ForAll(Gen.Int, 120, seed =>
        {
            var random = new Random(seed);
            DecoderSettings settings = RandomSettings(random);
            FlagMatrix matrix = RandomMatrix(random, settings);

            List<Frame> all = FindAndCompare(settings, matrix);
            settings.RejectJammed = true;
            List<Frame> unjammed = FindAndCompare(settings, matrix);

            if (unjammed.Count > 0 && settings.AllowedMisses > 0)
                withMisses++;
            if (unjammed.Count > 0 && settings.AllowedMisses == 0)
                withoutMisses++;
            if (unjammed.Count != all.Count)
                changedByJamming++;
        });

        // Agreeing on empty lists would prove nothing.
        Assert.All([withMisses, withoutMisses, changedByJamming], cases => Assert.InRange(cases, 15, 120));
    }

    [Fact]
    public void TooManyCandidatesAreRefusedWithAdvice()
    {
        Pass pass = StandardPasses.Paper(500, 10);
        var error = Assert.Throws<InputException>(() => new Candidates(pass.Settings, pass.Matrix, maxCells: 1000));
        Assert.Contains("limit of 100 candidates", error.Message);
    }

    [Fact]
    public void CoverRefusesSettingsForRealAir()
    {
        DecoderSettings air = DecoderSettings.ForAir(DataRate.DR8);
        Assert.Throws<ArgumentException>(new CoverSolver(air, new FlagMatrix(50, air.Columns)).Solve);
    }

    private static List<Frame> FindAndCompare(DecoderSettings settings, FlagMatrix matrix)
    {
        List<Frame> found = [.. new CandidateSearch(settings, matrix).Find()];
        Assert.Equal(Replay.Decode(settings, matrix), found);
        return found;
    }

    private static DecoderSettings RandomSettings(Random random)
    {
        // A custom table's frames may be longer than a word of lanes.
        bool isCustom = random.Next(6) > 0;
        int longest = random.Next(4) == 0 ? DecoderSettings.MaxCustomFragments : 20;
        DecoderSettings settings = isCustom
            ? SlottedTraffic.RandomTable(random, random.Next(2, longest + 1))
            : new DecoderSettings { DataRate = RealRates[random.Next(RealRates.Length)], Fragments = 12 };
        settings.MissPercent = random.Next(2) == 0 ? 0 : random.Next(DecoderSettings.MaxMissPercent + 1);
        settings.Depth = random.Next(1, DecoderSettings.MaxDepth + 1);
        return settings;
    }

    /// <summary>Random flags, dense enough for a few frames to fit by chance, with a few jammed slots.</summary>
    private static FlagMatrix RandomMatrix(Random random, DecoderSettings settings)
    {
        double occupancy = Math.Pow(0.005, 1.0 / settings.Fragments) * (1 - settings.MissPercent / 100.0);
        int mostSlots = settings.Grids > 8 ? 30 : 200;
        var matrix = new FlagMatrix(random.Next(mostSlots), settings.Columns);
        for (int slot = 0; slot < matrix.Slots; slot++)
        {
            bool isJammed = random.Next(60) == 0;
            for (int column = 0; column < matrix.Columns; column++)
                matrix[slot, column] = isJammed || random.NextDouble() < occupancy;
        }

        return matrix;
    }
}
