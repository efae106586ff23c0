namespace OnboardDecoder.Tests;

/// <summary>What the screen gives up as the channel fills and as the effort falls, in orbit's settings.</summary>
public class ScreenRulesTests
{
    [Theory]
    [InlineData(12, 10, true, false, true, 7, 8)]
    [InlineData(13, 10, true, true, true, 7, 8)]
    [InlineData(16, 10, false, false, true, 7, 8)]
    [InlineData(19, 10, false, false, false, 7, 8)]
    [InlineData(28, 10, false, false, false, 8, 8)]
    [InlineData(60, 10, false, false, false, 12, 8)]
    [InlineData(13, 9, false, false, false, 7, 8)]
    [InlineData(24, 9, false, false, false, 7, 8)]
    [InlineData(24, 8, false, false, false, 9, 8)]
    [InlineData(5, 3, false, false, false, 7, 3)]
    public void ForgivingGoesFirstThenShortFramesAndThenSequences(
        int level,
        int effort,
        bool gateForgives,
        bool onlyOnce,
        bool confirmationForgives,
        int slowFragments,
        int parts
    )
    {
        ScreenRules rules = RulesAt(level, effort);
        Assert.Equal(
            (gateForgives, onlyOnce, confirmationForgives, slowFragments, parts),
            (rules.GateForgives, rules.ForgivesOnlyOnce, rules.ConfirmationForgives, rules.SlowFragments, rules.Parts)
        );
        Assert.Equal(gateForgives, rules.WeighsEveryTwin);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(15)]
    [InlineData(25)]
    public void AFastFrameMustBeJustLongEnoughToBeBelievedAndLongerWithAMissOrLessEffort(int level)
    {
        ScreenRules rules = RulesAt(level, Effort.Full, out AirHistory history, out Odds odds);
        int worth = history.WorthByLevel[level] + 1;
        int Fewest(int evidence) =>
            Enumerable.Range(-3, 15).FirstOrDefault(fragments => (fragments + 3) * worth >= evidence, 12);

        int needed = odds.Admission - odds.Bonus(worth);
        Assert.Equal(Fewest(needed), rules.FragmentsToBeBelieved);
        Assert.Equal(Fewest(needed + worth + history.CostByLevel[level]), rules.FragmentsToOutweighAMiss);
        Assert.Equal(rules.FragmentsToBeBelieved, RulesAt(level, Effort.Strict + 1).FragmentsToBeBelieved);
        Assert.True(RulesAt(level, Effort.Strict).FragmentsToBeBelieved > rules.FragmentsToBeBelieved);
    }

    private static ScreenRules RulesAt(int level, int effort) => RulesAt(level, effort, out _, out _);

    private static ScreenRules RulesAt(int level, int effort, out AirHistory history, out Odds odds)
    {
        var settings = new DecoderSettings
        {
            Guard = 44,
            MaxDrift = 300,
            MissPercent = 15,
        };
        history = new AirHistory(settings.Columns);
        history.Configure(settings);
        history.Level[0] = (byte)level;
        odds = new Odds();
        odds.Configure(settings);
        var rules = new ScreenRules(history, odds);
        rules.Configure(settings);

        // The level is smoothed, and takes a while to settle.
        for (int slot = 0; slot < 100; slot++)
            rules.NoteLevel(tick: 0);
        rules.Choose(effort);
        return rules;
    }
}
