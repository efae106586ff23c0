namespace OnboardDecoder.Tests;

/// <summary>Where the channel is taken to lie. In the recording, it is 40 kHz above the centre.</summary>
public sealed class PlacementOptionsTests : IDisposable
{
    private const string Rate = "--sample-rate 250000";
    private const string Channel = "--frequency 868.14e6";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("cu8", "g001_868.1M_250k.cu8", Channel, "rtl_433 name, it was tuned to 868,100,000 Hz")]
    [InlineData("wav", "baseband_868100000Hz_12-00-00_01-01-2026.wav", Channel, "SDR++ name")]
    [InlineData("cu8", "g001_868.2M_1000k.cu8", $"{Rate} {Channel} --tuned-frequency 868.1e6", null)]
    [InlineData("cu8", "g001_868.2M_250k.cu8", $"{Rate} {Channel} --channel-offset 40000", null)]
    [InlineData("sdriq", "r.sdriq", $"{Channel} --tuned-frequency 868.1e6", null)]
    public void TheNameOrTheOptionsPlaceTheChannel(string form, string name, string options, string? note)
    {
        Simulate(form, name);

        Outcome placed = Flags(name, options).Succeeds();

        Assert.Equal(Flags(name, $"{Rate} --channel-offset 40000").Output, placed.Output);
        Assert.Contains(note ?? "", placed.Messages);
        Assert.Equal(note != null, placed.Messages.Contains("going by"));
    }

    [Theory]
    [InlineData("r.cu8", "does not say where it was tuned")]
    [InlineData("g001_433.92M_250k.cu8", "would put the channel outside")]
    public void AFrequencyThatCannotMoveTheChannelIsPointedOut(string name, string cause)
    {
        Simulate("cu8", name);

        Outcome outcome = Flags(name, $"{Rate} {Channel}").Succeeds();

        Assert.Equal(Flags(name, Rate).Output, outcome.Output);
        Assert.Contains(cause, outcome.Messages);
        Assert.Contains("--frequency does not move the channel", outcome.Messages);
    }

    [Theory]
    [InlineData("--frequency 869e6", "900,000 Hz from the centre")]
    [InlineData($"{Channel} --tuned-frequency 868.1e6 --channel-offset 0", "Give only two of them")]
    public void AnImpossiblePlaceIsRefused(string options, string message)
    {
        Simulate("cu8", "g001_868.1M_250k.cu8");

        Flags("g001_868.1M_250k.cu8", options).IsRefused(message);
    }

    private void Simulate(string form, string name)
    {
        _work.Run($"simulate @. --data-rate DR8 --slots 45 --frames 1 --iq {form} --channel-offset 40000").Succeeds();
        File.Move(_work[$"recording.{form}"], _work[name]);
    }

    private Outcome Flags(string name, string options) => _work.Run($"flags @{name} --data-rate DR8 {options}");
}
