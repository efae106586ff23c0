namespace OnboardDecoder.Recordings;

/// <summary>What a container says about its samples.</summary>
/// <param name="DataBytes">The length that it promises, if it does.</param>
internal sealed record IqLayout(
    SampleType Type,
    double? SampleRate = null,
    long? DataBytes = null,
    double? CentreHertz = null,
    DateTimeOffset? Start = null
);
