namespace OnboardDecoder.Firmware;

/// <summary>
/// How hard real air is searched. Each step down gives up the least valuable work that is left, and a tenth of what a
/// slot may spend on candidates. Below <see cref="Strict"/>, so many eighths of the sequences are searched.
/// </summary>
public static class Effort
{
    /// <summary>
    /// Everything that the settings ask for. One below, no free cell is forgiven among a frame's headers and first
    /// fragments.
    /// </summary>
    public const int Full = 10;

    /// <summary>
    /// Every sequence is still searched, but not for frames so short that they would only just be believed.
    /// </summary>
    public const int Strict = 8;

    /// <summary>Slots are read and remembered, and nothing is searched.</summary>
    public const int None = 0;

    /// <summary>In place of an effort to pin: the firmware chooses by how far it has fallen behind.</summary>
    public const int Automatic = 255;
}
