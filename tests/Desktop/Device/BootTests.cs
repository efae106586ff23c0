using System.Reflection;
using OnboardDecoder.Hal.Esp32;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Tests;

/// <summary>Holds what obdec image assumes about the application to what the application does.</summary>
public sealed class BootTests
{
    [Theory]
    [InlineData(Preset.Standard, "")]
    [InlineData(Preset.Orbit, "")]
    [InlineData(Preset.Orbit, "--max-offset 5000 --no-headers --depth 2 --channels 2")]
    [InlineData(Preset.Orbit, "--fragments 30 --method prune")]
    [InlineData(Preset.Standard, "--data-rate DR10,DR11 --misses 0.3")]
    public void TheApplicationBootsIntoTheChosenSettingsWithTheMemoryThatWasCounted(Preset preset, string options)
    {
        BootChoices choices = BootChoicesTests.Read(preset, options);
        Board board = Board.ForEsp32();
        if (preset == Preset.Orbit)
            board.UseOrbitPreset();
        Apply(choices, board);

        var plan = (BootPlan)CallApplication("PlanOf", board);
        Assert.Equivalent(choices.SettingsAtBoot, plan.Settings);
        Assert.Equal(EveryProperty(choices.Plan().Memory()), EveryProperty(plan.Memory()));
    }

    [Theory]
    [InlineData("Standard")]
    [InlineData("Orbit")]
    public void AVirtualBoardHasTheSettingsAndMemoryOfItsPreset(string preset)
    {
        var image = new BootChoices(Enum.Parse<Preset>(preset));
        var description = new BoardDescription { Preset = Enum.Parse<BoardPreset>(preset) };

        Assert.Equivalent(image.SettingsAtBoot, description.SettingsAtBoot());
        Assert.Equal(EveryProperty(image.Plan().Memory()), EveryProperty(description.PlanMemory()));
    }

    [Fact]
    public void WordsThatAreNoSettingsStopTheBoot()
    {
        Board board = Board.ForEsp32();
        board.SettingsWords = new ushort[DecoderSettings.Words];
        Assert.Throws<ArgumentException>(() => App.Program.Start(board, new Rig().Ports()));
    }

    /// <summary>Carries out the assignments of the source that would be compiled into the image.</summary>
    private static void Apply(BootChoices choices, Board board)
    {
        foreach (string statement in choices.ToSource().Split("board.").Skip(1))
        {
            string[] sides = statement.Split(';')[0].Split(" = ");
            PropertyInfo property = typeof(Board).GetProperty(sides[0]);
            string[] numbers = sides[1].Split('{')[^1].TrimEnd('}').Split(',');
            if (property.PropertyType.IsArray)
                property.SetValue(board, Array.ConvertAll(numbers, ushort.Parse));
            else
                property.SetValue(board, Array.ConvertAll(numbers, int.Parse)[0]);
        }
    }

    private static object CallApplication(string method, params object[] arguments) =>
        typeof(App.Program).GetMethod(method, BindingFlags.Static | BindingFlags.NonPublic).Invoke(null, arguments);

    private static IEnumerable<string> EveryProperty(object plan) =>
        typeof(MemoryPlan)
            .GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            .Select(property => $"{property.Name} {property.GetValue(plan)}");
}
