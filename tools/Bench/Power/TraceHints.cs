using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>What the user says of a file that does not say it itself.</summary>
internal sealed record TraceHints
{
    /// <summary>The name of the channel on the marker pin, or null for the first.</summary>
    public string? Marker { get; init; }

    public IReadOnlyList<Unit> Units { get; init; } = [];

    /// <summary>A point or a comma, or null to find it from the numbers.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>Whether the supply's voltage is given, so that a column of it needs no unit.</summary>
    public bool KnowsVoltage { get; init; }

    public Unit? UnitOf(Quantity quantity) => Units.FirstOrDefault(unit => unit.Quantity == quantity);

    /// <summary>Why the marker that was asked for cannot be had.</summary>
    public string NoSuchMarker(IEnumerable<string> channels)
    {
        const int MostListed = 32;
        string[] quoted = [.. channels.Take(MostListed).Select(name => InputException.Quote(name))];
        string listed = quoted.Length == 0 ? "none" : string.Join(", ", quoted);
        return $"there is no digital channel {InputException.Quote(Marker)}. The file has {listed}.";
    }
}
