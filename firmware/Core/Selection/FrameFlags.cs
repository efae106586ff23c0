namespace OnboardDecoder.Firmware;

/// <summary>The six bits below the sequence in a record of the Frames packet.</summary>
public static class FrameFlags
{
    /// <summary>The count of clean fragments is known.</summary>
    public const int HasClean = 1;

    /// <summary><see cref="Certain"/> is known.</summary>
    public const int HasCertain = 2;

    /// <summary>No other candidate explains one of its cells, so the frame was sent.</summary>
    public const int Certain = 4;

    /// <summary><see cref="Decodable"/> is known.</summary>
    public const int HasDecodable = 8;

    /// <summary>It has enough clean fragments for its code rate.</summary>
    public const int Decodable = 16;

    /// <summary>The confidence and the drift are known.</summary>
    public const int HasTrack = 32;

    /// <summary>The bits for a known certainty.</summary>
    public static int OfCertainty(bool isCertain) => isCertain ? HasCertain | Certain : HasCertain;

    /// <summary>
    /// The bits that follow from a count of clean fragments. A code rate of 0 thirds is an unknown one.
    /// </summary>
    public static int OfClean(int clean, int fragments, int codeRateThirds)
    {
        if (codeRateThirds == 0)
            return HasClean;
        if (3 * clean >= codeRateThirds * fragments)
            return HasClean | HasDecodable | Decodable;
        return HasClean | HasDecodable;
    }
}
