namespace OnboardDecoder.Recordings;

/// <summary>How a binary file stores a number.</summary>
internal enum NumberKind
{
    Unsigned,
    Signed,
    Float,
}

internal static class NumberKinds
{
    /// <summary>The kind that NumPy and SigMF mean by a type's letter. NumPy's booleans count as unsigned.</summary>
    public static NumberKind OfLetter(string letter) =>
        letter switch
        {
            "f" => NumberKind.Float,
            "i" => NumberKind.Signed,
            _ => NumberKind.Unsigned,
        };
}
