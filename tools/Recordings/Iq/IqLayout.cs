namespace OnboardDecoder.Recordings;

/// <summary>What a container says about its samples.</summary>
/// <param name="DataBytes">The length that it promises, if it does.</param>
internal sealed record IqLayout(
    SampleType Type,
    double? SampleRate = null,
    long? DataBytes = null,
    double? CentreHertz = null,
    DateTimeOffset? Start = null
)
{
    /// <summary>Whether the promised length is a usual placeholder, so that the samples may end sooner.</summary>
    public bool MayEndSooner { get; init; }

    /// <summary>Whether the container's own length leaves room for a chunk after the samples.</summary>
    public bool HasRoomAfterData { get; init; }
}
