using System.CommandLine;
using OnboardDecoder.Hal.Esp32;
using OnboardDecoder.Harness;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Tests;

public sealed class BootChoicesTests
{
    [Fact]
    public void WithoutOptionsTheBoardFileIsLeftAlone() =>
        Assert.DoesNotContain("board.", Read(Preset.Orbit, "").ToSource());

    [Fact]
    public void AnOptionChangesOnlyItsOwnSettingOfThePreset()
    {
        DecoderSettings expected = BootChoices.SettingsOf(Preset.Orbit);
        expected.MinConfidencePercent = 80;
        Assert.Equivalent(expected, Read(Preset.Orbit, "--min-confidence=0.8").Settings);
    }

    [Theory]
    [InlineData("--data-rate DR9", DataRate.DR9, false, 44, 300)]
    [InlineData("--max-drift 0 --max-offset 1950", DataRate.DR8, true, 4, 0)]
    [InlineData("--fragments 30", DataRate.DR8, false, 0, 0)]
    public void OptionsOverrideTheOrbitPreset(string options, DataRate rate, bool both, int guard, int drift)
    {
        DecoderSettings read = Read(Preset.Orbit, options).Settings;
        Assert.Equal((rate, both, guard, drift), (read.DataRate, read.HearsBothRates, read.Guard, read.MaxDrift));
    }

    [Fact]
    public void TheBaudRateAndTheChannelsReachTheBoardFile()
    {
        string source = Read(Preset.Standard, "--baud 9600 --channels 2").ToSource();
        Assert.Contains($"board.{nameof(Board.BaudRate)} = 9600;", source);
        Assert.Contains($"board.{nameof(Board.Channels)} = 2;", source);
    }

    [Fact]
    public void TheTuningReachesTheBoardFileAndLeavesTheDecoderAlone()
    {
        BootChoices choices = Read(Preset.Orbit, "--frequency 868.3e6");
        Assert.Contains($"board.{nameof(Board.FrequencyHertz)} = 868300000;", choices.ToSource());
        Assert.Contains($"board.{nameof(Board.GainDecibels)} = 78;", choices.ToSource());
        Assert.Null(choices.Settings);
        Assert.Equal(Tuning.Default, new Tuning(new Board().FrequencyHertz, new Board().GainDecibels));
    }

    [Theory]
    [InlineData("--fragments 30 --max-drift 100", "--max-drift is for real air")]
    [InlineData("--fragments 30 --data-rate DR8,DR9", "is for real air")]
    [InlineData("--channels 9", "--channels takes")]
    [InlineData("--frequency 868.1", "--frequency takes a whole number from 863,000,000")]
    [InlineData("--gain 21", "--gain goes in steps of 2")]
    [InlineData("--gain 2.1e1", "--gain goes in steps of 2")]
    [InlineData("--sleep-slots 99", "--sleep-slots takes")]
    [InlineData("--baud 0", "--baud takes")]
    public void InvalidChoicesAreRefusedBeforeAnythingIsBuilt(string options, string message)
    {
        using var work = new Workspace();
        work.Run($"image @app.bin {options} --metadata-processor @none").IsRefused(message);
        Assert.Empty(work.Files);
    }

    [Theory]
    [InlineData(Preset.Standard, 1, false)]
    [InlineData(Preset.Orbit, 1, false)]
    [InlineData(Preset.Orbit, 2, true)]
    public void ChoicesThatOutgrowTheHeapGetAWarning(Preset preset, int channels, bool warns)
    {
        long bytes = BootMemory.Count(new BootChoices(preset) { Channels = channels })[0];
        Assert.Equal(warns, BootMemory.Describe(bytes, Chip.Esp32).Contains("Warning"));
    }

    [Fact]
    public void TheSleepAndTheCountsReachTheBoardFile()
    {
        string source = Read(Preset.Orbit, "--sleep-slots 4").ToSource(700, 600);
        Assert.Contains($"board.{nameof(Board.SleepSlots)} = 4;", source);
        Assert.Contains($"board.{nameof(Board.CountedBytes)} = new int[] {{ 700, 600 }};", source);
    }

    internal static BootChoices Read(Preset preset, string options)
    {
        var verb = new OptionsOnly();
        var boot = new BootOptions(verb);
        return boot.Read(verb.Parse(options), preset);
    }

    private sealed class OptionsOnly()
        : Verb("image", "", new Terminal(Stream.Null, TextWriter.Null, TextWriter.Null, false, default))
    {
        protected override int Run(ParseResult parsed) => throw new NotSupportedException();
    }
}
