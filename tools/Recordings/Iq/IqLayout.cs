namespace OnboardDecoder.Recordings;

/// <summary>What a container says about its samples.</summary>
internal sealed record IqLayout(
    SampleType Type,
    double? SampleRate = null,
    double? CentreHertz = null,
    DateTimeOffset? Start = null
)
{
    /// <summary>The factor that brings samples to full scale, if they use only a part of their type's range.</summary>
    public float Gain { get; init; } = 1;
}
