using System.Globalization;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>The declarations of a VCD file: its unit of time, and its variables.</summary>
internal sealed class VcdHeader
{
    private const int MaxVariables = 100_000;
    private const int MaxScopeDepth = 100;
    private const double MaxTimescale = 1e15;

    // The starts of the keywords that may come first. sigrok-cli may print a line of META before them.
    private static readonly string[] Openings = ["$da", "$ve", "$ti", "$co", "$sc", "$va", "METAsa"];

    private readonly VcdWords _words;
    private readonly List<string> _scopes = [];
    private readonly List<VcdVariable> _digital = [];

    public VcdHeader(VcdWords words)
    {
        _words = words;
        for (string word = NextWord(); word != "$enddefinitions"; word = NextWord())
        {
            if (word.StartsWith('$') && word != "$end")
                Declare(word, words.RestOfSection());
        }
    }

    /// <summary>Null if the file has no $timescale.</summary>
    public double? SecondsPerTick { get; private set; }

    /// <summary>The codes of all variables, digital or not.</summary>
    public HashSet<string> Codes { get; } = [];

    public static bool Begins(InputFile file)
    {
        // Keeping only the visible ASCII bytes drops a byte-order mark, and the zeros of UTF-16.
        IEnumerable<char> characters = file.Head.ToArray().Select(value => (char)value);
        string head = string.Concat(characters.Where(character => character is >= '!' and <= '~'));
        return Openings.Any(opening => head.StartsWith(opening, StringComparison.Ordinal))
            || file.Name.EndsWith(".vcd", StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>The bit that was asked for, or else the first wire, or else the last bit of the first vector.</summary>
    public (string Name, string Code, int Place) ChooseMarker(TraceHints hints)
    {
        if (hints.Marker is not string wanted)
        {
            VcdVariable first = _digital.Find(variable => !variable.IsVector)
                ?? _digital.FirstOrDefault()
                ?? throw _words.Error("no digital channel is declared. Export the digital channels.");
            return (first.IsVector ? $"{first.Name}[{first.Right}]" : first.Name, first.Code, 0);
        }

        VcdVariable[] found = [.. _digital.Where(one => one.PlaceOf(wanted) != null).DistinctBy(one => one.Code)];
        if (found.Length == 0)
        {
            string advice = _digital.Exists(one => one.IsVector) ? " Name a vector's bit as in bus[0]." : "";
            throw _words.Error(hints.NoSuchMarker(_digital.Select(variable => variable.Label)) + advice);
        }

        VcdVariable chosen = Array.Find(found, variable => variable.Path == wanted) ?? found[0];
        if (found.Length > 1 && chosen.Path != wanted)
        {
            throw _words.Error(
                $"{found.Length} channels are called {InputException.Quote(wanted)}. "
                    + $"Give --marker with its scope, as in {InputException.Quote(chosen.Path)}."
            );
        }

        return (wanted, chosen.Code, chosen.PlaceOf(wanted).GetValueOrDefault());
    }

    private string NextWord()
    {
        ReadOnlySpan<char> word = _words.Next();
        if (word.IsEmpty)
            throw _words.Error("the file ends before $enddefinitions, so it is no whole VCD file.");
        return word.ToString();
    }

    private void Declare(string keyword, List<string> section)
    {
        switch (keyword)
        {
            case "$timescale":
                SecondsPerTick = Timescale(string.Concat(section));
                break;
            case "$scope" when _scopes.Count == MaxScopeDepth:
                throw _words.Error($"the scopes nest deeper than the limit of {MaxScopeDepth}.");
            case "$scope":
                _scopes.Add(string.Join(' ', section.Skip(1)));
                break;
            case "$upscope" when _scopes.Count > 0:
                _scopes.RemoveAt(_scopes.Count - 1);
                break;
            case "$var":
                AddVariable(section);
                break;
        }
    }

    private double Timescale(string text)
    {
        int digits = text.TakeWhile(character => !char.IsLetter(character)).Count();
        bool hasNumber =
            Cells.TryNumber(text.AsSpan(0, digits), out double number) && number is > 0 and <= MaxTimescale;
        if (hasNumber && Unit.Named(text.AsSpan(digits)) is { Quantity: Quantity.Time } unit)
            return number * unit.Size;
        throw _words.Error($"the $timescale is {InputException.Quote(text)}, where such as \"10 ns\" is needed.");
    }

    private void AddVariable(List<string> section)
    {
        if (
            section is not [string type, string size, string code, _, ..]
            || !int.TryParse(size, NumberStyles.None, CultureInfo.InvariantCulture, out int width)
        )
        {
            throw _words.Error("a $var needs a type, a width, a code and a name.");
        }

        Codes.Add(code);
        if (Math.Max(Codes.Count, _digital.Count) > MaxVariables)
            throw _words.Error($"there are more variables than the limit of {MaxVariables:N0}. Export fewer.");

        // sigrok writes a channel's name as it is, spaces included.
        string reference = string.Join(' ', section[3..]);
        if (width > 0 && type is not ("real" or "realtime" or "string" or "event" or "parameter"))
            _digital.Add(VcdVariable.Declared(code, _scopes, reference, width));
    }
}
