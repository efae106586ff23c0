using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

internal enum Quantity
{
    Time,
    Current,
    Voltage,
}

/// <summary>A unit of time, current or voltage.</summary>
/// <param name="Size">In seconds, amperes or volts.</param>
internal sealed record Unit(Quantity Quantity, double Size)
{
    private static readonly Dictionary<string, Unit> BySpelling = Spellings();

    /// <summary>The unit that the text spells, with or without brackets, or null.</summary>
    public static Unit? Named(ReadOnlySpan<char> text)
    {
        string bare = text.Trim(" ()[]{}<>.").ToString().Replace(" ", "").Replace("-", "");
        return BySpelling.GetValueOrDefault(bare);
    }

    /// <summary>Reads a list such as "ms,mA,V", in any order.</summary>
    public static List<Unit> ListOf(string text)
    {
        List<Unit> units = [];
        foreach (string word in text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries))
        {
            Unit unit = Named(word)
                ?? throw new InputException(
                    $"--units: {InputException.Quote(word)} is no unit of time, current or voltage."
                );
            if (units.Exists(other => other.Quantity == unit.Quantity))
                throw new InputException($"--units has two units of {NameOf(unit.Quantity)}. Give one.");
            units.Add(unit);
        }

        return units;
    }

    public static string NameOf(Quantity quantity) => quantity.ToString().ToLowerInvariant();

    private static Dictionary<string, Unit> Spellings()
    {
        // Micro is the micro sign, the Greek letter, or what is left of them after a wrong code page.
        (double Size, string[] Spellings)[] prefixes =
        [
            (1, [""]),
            (1e-3, ["m", "milli"]),
            (1e-6, ["u", "micro", "\u00B5", "\u03BC", "\uFFFD", "\u00C2\u00B5"]),
            (1e-9, ["n", "nano"]),
            (1e-12, ["p", "pico"]),
            (1e-15, ["f", "femto"]),
        ];

        // Case is ignored, since no bench measures a board in megaamperes.
        var units = new Dictionary<string, Unit>(StringComparer.OrdinalIgnoreCase);
        void Add(Quantity quantity, double size, IEnumerable<string> spellings)
        {
            foreach (string spelling in spellings)
                units[spelling] = new Unit(quantity, size);
        }

        void AddWithPrefixes(Quantity quantity, string[] names)
        {
            foreach ((double size, string[] spellings) in prefixes)
                Add(quantity, size, spellings.SelectMany(prefix => names.Select(name => prefix + name)));
        }

        AddWithPrefixes(Quantity.Time, ["s", "sec", "secs", "second", "seconds"]);
        AddWithPrefixes(Quantity.Current, ["A", "ADC", "amp", "amps", "ampere", "amperes", "ampère", "ampères"]);
        AddWithPrefixes(Quantity.Voltage, ["V", "VDC", "volt", "volts"]);
        Add(Quantity.Time, 1e-3, ["millis"]);
        Add(Quantity.Time, 1e-6, ["micros"]);
        Add(Quantity.Time, TimeSpan.SecondsPerMinute, ["min", "mins", "minute", "minutes"]);
        Add(Quantity.Time, TimeSpan.SecondsPerHour, ["h", "hr", "hrs", "hour", "hours"]);
        return units;
    }
}
