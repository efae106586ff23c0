namespace OnboardDecoder.Signals;

/// <summary>How far a receiver goes. Each value includes those before it.</summary>
internal enum Reception
{
    /// <summary>An ordinary receiver: only frames whose header decodes.</summary>
    Headers,

    /// <summary>Also frames that the detector finds by their hops.</summary>
    Headerless,

    /// <summary>Also frames that come to light when the decoded ones are subtracted.</summary>
    Cancellation,
}
