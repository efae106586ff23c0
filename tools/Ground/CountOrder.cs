namespace OnboardDecoder.Ground;

/// <summary>How a packet's sequence count stands to those of its kind that came before it.</summary>
internal enum CountOrder
{
    /// <summary>No packet of its kind has come yet.</summary>
    First,

    /// <summary>It is the next, or a later one if packets were lost. The count may have wrapped on the way.</summary>
    Onward,

    /// <summary>The very same packet has come recently.</summary>
    Repeated,

    /// <summary>It fills a recent gap.</summary>
    Late,

    /// <summary>It lies just before the first of its kind, where no gap could show that it was missing.</summary>
    BeforeFirst,

    /// <summary>It is another packet than the one that had this count.</summary>
    Behind,
}
