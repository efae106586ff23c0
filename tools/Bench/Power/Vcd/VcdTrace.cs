using System.Globalization;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>The marker in a value change dump (IEEE 1364), as a sample for each time that the file names.</summary>
internal sealed class VcdTrace : ITrace
{
    private readonly VcdWords _words;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _codes;
    private readonly double _secondsPerTick;
    private readonly string _markerCode;

    // How far the marker's bit is from the right end of its variable's value.
    private readonly int _markerPlace;
    private double? _firstTick;
    private double? _tick;
    private bool? _level;
    private long _unknownLevels;

    public VcdTrace(InputFile file, TraceHints hints)
    {
        _words = new VcdWords(file);
        var header = new VcdHeader(_words);
        _codes = header.Codes.GetAlternateLookup<ReadOnlySpan<char>>();
        (MarkerName, _markerCode, _markerPlace) = header.ChooseMarker(hints);
        if (header.SecondsPerTick != null && hints.Units.Count > 0)
            throw new InputException(file.Name, "the file has a $timescale of its own. Leave out --units.");

        _secondsPerTick = header.SecondsPerTick
            ?? hints.UnitOf(Quantity.Time)?.Size
            ?? throw new InputException(file.Name, "there is no $timescale. Give the unit of time, as in --units ns.");
    }

    public Instrument Instrument => Instrument.Vcd;

    public string? MarkerName { get; }

    public bool HasCurrent => false;

    public long InvalidRows => 0;

    public IEnumerable<string> Notes =>
        _unknownLevels == 0
            ? []
            : [$"The marker was x or z {_unknownLevels:N0} times. The level before each was held."];

    /// <summary>A time's sample is complete only when the next time begins, or the file ends.</summary>
    public bool Read(out Sample sample)
    {
        _tick ??= ReadToNextTime();
        _firstTick ??= _tick;
        if (_tick is not double tick)
        {
            sample = default;
            return false;
        }

        do
        {
            _tick = ReadToNextTime();
        } while (_tick == tick);

        if (_tick < tick)
            throw _words.Error("the time goes backwards. Export one capture, in order.");

        double seconds = (tick - _firstTick.GetValueOrDefault()) * _secondsPerTick;
        sample = new Sample(seconds, double.NaN, double.NaN, _level);
        return true;
    }

    /// <summary>The file stays open, since it belongs to the caller.</summary>
    public void Dispose() { }

    /// <summary>Applies the changes up to the next time, and returns that time, or null at the end.</summary>
    private double? ReadToNextTime()
    {
        for (ReadOnlySpan<char> word = _words.Next(); !word.IsEmpty; word = _words.Next())
        {
            switch (char.ToLowerInvariant(word[0]))
            {
                case '#':
                    return Tick(word);
                case '$' when word is "$end" or "$dumpvars" or "$dumpall" or "$dumpon" or "$dumpoff":
                    // These only enclose changes, which count like any others.
                    break;
                case '$':
                    _words.RestOfSection();
                    break;
                case 'b':
                    char bit = MarkersBit(word[1..]);
                    Change(_words.Next(), bit);
                    break;
                case 'r' or 's':
                    // A real number or a string, which no marker is.
                    Change(_words.Next(), 'x');
                    break;
                default:
                    // A few writers put a space between a wire's value and its code.
                    char value = word[0];
                    Change(word.Length > 1 ? word[1..] : _words.Next(), value);
                    break;
            }
        }

        return null;
    }

    private double Tick(ReadOnlySpan<char> word)
    {
        const NumberStyles Style = NumberStyles.AllowDecimalPoint | NumberStyles.AllowLeadingSign;
        if (double.TryParse(word[1..], Style, CultureInfo.InvariantCulture, out double tick) && double.IsFinite(tick))
            return tick;
        throw _words.Error($"{InputException.Quote(word)} is no time.");
    }

    /// <summary>A vector may lack its leading bits. They are x or z if the first one is, or else 0.</summary>
    private char MarkersBit(ReadOnlySpan<char> bits)
    {
        if (bits.IsEmpty)
            throw _words.Error("a vector's value has no bits.");
        if (_markerPlace < bits.Length)
            return bits[^(_markerPlace + 1)];
        return bits[0] == '1' ? '0' : bits[0];
    }

    private void Change(ReadOnlySpan<char> code, char value)
    {
        // VHDL's simulators add the weak levels l and h, and the unknown ones u, w and -.
        bool? level = char.ToLowerInvariant(value) switch
        {
            '0' or 'l' => false,
            '1' or 'h' => true,
            'x' or 'z' or 'u' or 'w' or '-' => null,
            _ => throw _words.Error($"{InputException.Quote([value])} is no value. Expected 0, 1, x or z."),
        };

        if (code.SequenceEqual(_markerCode))
        {
            _level = level;
            if (level == null)
                _unknownLevels++;
        }
        else if (!_codes.Contains(code))
        {
            throw _words.Error($"no $var has the code {InputException.Quote(code)}. Is the file damaged or cut short?");
        }
    }
}
