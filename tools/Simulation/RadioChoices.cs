using OnboardDecoder.Signals;

namespace OnboardDecoder.Simulation;

/// <summary>The settings of a pass's transmitters. Each frame draws one from each list.</summary>
internal sealed record RadioChoices(IReadOnlyList<Layout> Layouts)
{
    public IReadOnlyList<uint> SyncWords { get; init; } = [Signals.SyncWords.LoRaWan];

    /// <summary>Hz from the first channel's centre up to that of each channel.</summary>
    public IReadOnlyList<double> ChannelsHertz { get; init; } = [0];

    public RadioSetting Draw(Random random) =>
        new(OneOf(Layouts, random), OneOf(SyncWords, random), OneOf(ChannelsHertz, random));

    private static T OneOf<T>(IReadOnlyList<T> choices, Random random) => choices[random.Next(choices.Count)];
}
