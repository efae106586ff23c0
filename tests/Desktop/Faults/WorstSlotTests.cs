using OnboardDecoder.Profiling;

namespace OnboardDecoder.Tests;

/// <summary>No flags can make a step longer than the stated bound, or make a slow board lose a slot.</summary>
public class WorstSlotTests
{
    // docs/orbit.md states this bound.
    private const int MostInstructions = 320_000;
    private const int HalfTheLowEstimate = 25_000;
    private const int Slots = 130;
    private const int Guard = 44;
    private const int Channel = 280;

    // Each begins after some quiet slots, so that it meets the most forgiving screen and the full effort.
    private static readonly Dictionary<string, Func<int, int, Random, bool>> Attacks = new()
    {
        ["a jam of the channel but not the guard"] = (_, column, _) => column is >= Guard and < Guard + Channel,
        ["a jam of all but one column"] = (_, column, _) => column != 0,
        ["a jam that lifts before it counts as steady"] = (slot, column, _) => column != 0 && slot % 16 < 14,
        ["half the band, for long frames in half-empty slots"] = (slot, column, _) => column < 190 && slot % 16 < 14,
        ["three grids of eight, so that every sequence matches"] = (slot, column, _) =>
            column % 8 < 3 && slot % 16 < 14,
        ["one grid, which changes before it counts as steady"] = (slot, column, _) => column % 8 == 7 - slot / 24 % 8,
        ["grids that fall as drift does"] = (slot, column, _) => (column + slot / 11) % 8 < 2,
        ["noise at 45%"] = (_, _, random) => random.Next(100) < 45,
        ["noise at 60%"] = (_, _, random) => random.Next(100) < 60,
        ["noise at 85%"] = (_, _, random) => random.Next(100) < 85,
    };

    public static TheoryData<string> AttackNames => [.. Attacks.Keys];

    [Theory]
    [MemberData(nameof(AttackNames))]
    public void NoStepPassesTheBoundAndNoSlotIsLost(string attack)
    {
        FlagMatrix matrix = Matrix(attack);
        Cost unhurried = CostMeter.Measure(Orbit(), [matrix.Reader()]);
        Assert.InRange(unhurried.IlPerSlotMax, 20_000, MostInstructions);
        Assert.Equal(0, unhurried.AllocatedBytes);
        Assert.DoesNotContain(nameof(Counter.DecoderFaults), unhurried.Losses.Keys);

        Cost hurried = CostMeter.MeasureOn(
            new BoardModel { InstructionsPerSlot = HalfTheLowEstimate },
            Orbit(),
            [matrix.Reader()]
        );
        Assert.Equal(0, hurried.SlotsLost);
    }

    [Theory]
    [InlineData(false, 50, false)]
    [InlineData(true, 15, true)]
    [InlineData(false, 0, true)]
    public void TheBoundHoldsUnderTheMostCredulousSettings(bool bothRates, int missPercent, bool ignoreHeaders)
    {
        DecoderSettings settings = Orbit();
        settings.HearsBothRates = bothRates;
        settings.MissPercent = missPercent;
        settings.IgnoreHeaders = ignoreHeaders;
        settings.Prune = false;
        settings.MinConfidencePercent = 1;
        settings.MaxDrift = DecoderSettings.DriftLimit;

        var all = new FlagMatrix(0, Channel + 2 * Guard);
        foreach (FlagMatrix matrix in Attacks.Keys.Select(Matrix))
        {
            for (int slot = 0; slot < Slots; slot++)
                all.Append(matrix.Row(slot));
        }

        Cost cost = CostMeter.Measure(settings, [all.Reader()]);
        Assert.InRange(cost.IlPerSlotMax, MostInstructions / 2, MostInstructions);
        Assert.DoesNotContain(nameof(Counter.DecoderFaults), cost.Losses.Keys);
    }

    private static DecoderSettings Orbit()
    {
        DecoderSettings settings = DecoderSettings.ForAir(DataRate.DR8);
        settings.HearsBothRates = true;
        settings.Guard = Guard;
        settings.MaxDrift = 300;
        return settings;
    }

    private static FlagMatrix Matrix(string attack)
    {
        const int QuietSlots = 16;
        var random = new Random(1);
        var matrix = new FlagMatrix(Slots, Channel + 2 * Guard);
        for (int slot = QuietSlots; slot < Slots; slot++)
        {
            for (int column = 0; column < matrix.Columns; column++)
                matrix[slot, column] = Attacks[attack](slot, column, random);
        }

        return matrix;
    }
}
