namespace OnboardDecoder.Hal;

/// <summary>An output that starts low. It only toggles, because writing a level makes garbage on nanoCLR.</summary>
public interface IPin
{
    /// <summary>Inverts the level.</summary>
    void Toggle();
}
