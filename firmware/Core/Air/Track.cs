namespace OnboardDecoder.Firmware;

/// <summary>
/// The path of one frame through the history. There is one instance, which is loaded with each candidate in turn.
/// </summary>
internal sealed class Track
{
    internal int Sequence;

    /// <summary>The tick of the first fragment.</summary>
    internal int Start;

    /// <summary>The first fragment's offset, counted from the history's margin.</summary>
    internal int Column;

    internal int Fragments;

    /// <summary>Bit k is set if drift takes fragment k a column lower than the one before.</summary>
    internal long Steps;

    /// <summary>Whether it is likelier a frame of the slow rate, with three headers, than one of the fast.</summary>
    internal bool HasThirdHeader;

    /// <summary>
    /// The places where the frame matched, its own among them, as <see cref="Firmware.Twins"/> lays them out.
    /// </summary>
    internal int Twins;
}
