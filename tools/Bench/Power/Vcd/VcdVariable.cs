using System.Globalization;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Bench;

/// <summary>A wire or a vector that a VCD file declares.</summary>
/// <param name="Code">What stands for it among the changes.</param>
/// <param name="Path">Its scopes and its name, joined by points, without a vector's range.</param>
/// <param name="Left">The number of the bit that a value gives first.</param>
/// <param name="Right">The number of the bit that a value gives last.</param>
internal sealed partial record VcdVariable(string Code, string Path, string Name, int Left, int Right)
{
    public bool IsVector => Left != Right;

    public string Label => IsVector ? $"{Name}[{Left}:{Right}]" : Name;

    /// <param name="reference">The name, which a range such as [7:0] may follow.</param>
    public static VcdVariable Declared(string code, IEnumerable<string> scopes, string reference, int width)
    {
        string name = reference.Replace(" [", "[");
        int left = width - 1;
        int right = 0;
        if (BitRange().Match(name) is { Success: true } range)
        {
            name = name[..range.Index];
            left = NumberIn(range.Groups["left"]);
            right = NumberIn(range.Groups["right"]);
        }

        return new VcdVariable(code, string.Join('.', scopes.Append(name)), name, left, right);
    }

    /// <summary>How far from a value's right end the named bit is, or null if it is another variable's.</summary>
    public int? PlaceOf(string name)
    {
        if (!IsVector)
            return IsCalled(name) ? 0 : null;

        Match index = BitIndex().Match(name);
        if (!index.Success || !IsCalled(name[..index.Index]))
            return null;

        int bit = NumberIn(index.Groups["bit"]);
        bool isInRange = bit >= Math.Min(Left, Right) && bit <= Math.Max(Left, Right);
        return isInRange ? Math.Abs(bit - Right) : null;
    }

    private static int NumberIn(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\[(?<left>-?[0-9]{1,9}):(?<right>-?[0-9]{1,9})\]$")]
    private static partial Regex BitRange();

    [GeneratedRegex(@"\[(?<bit>-?[0-9]{1,9})\]$")]
    private static partial Regex BitIndex();

    private bool IsCalled(string name) =>
        Path.Equals(name, StringComparison.OrdinalIgnoreCase)
        || Path.EndsWith($".{name}", StringComparison.OrdinalIgnoreCase);
}
