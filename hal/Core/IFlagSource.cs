namespace OnboardDecoder.Hal;

/// <summary>Where one channel's slots come from.</summary>
public interface IFlagSource
{
    /// <summary>Says whether a slot is waiting.</summary>
    bool Poll();

    /// <summary>
    /// Takes the waiting slot as a <see cref="SlotRecord"/> that holds until the next call, or null if it was damaged.
    /// </summary>
    ushort[]? Read();
}
