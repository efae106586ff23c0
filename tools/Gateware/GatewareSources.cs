using System.Reflection;
using System.Text.RegularExpressions;

namespace OnboardDecoder.Gateware;

/// <summary>
/// The files of hal/Gateware, which this assembly carries. They are known by name alone, without their folders, so a
/// module lies in the file of its own name, and an include names no folder.
/// </summary>
internal static partial class GatewareSources
{
    private static readonly Dictionary<string, string> Texts = ReadAll();

    public static string Text(string name) =>
        Texts.TryGetValue(name, out string? text)
            ? text
            : throw new ArgumentException($"hal/Gateware has no file named {name}.", nameof(name));

    /// <summary>The files given, and all that they instantiate or include at any depth, in order of name.</summary>
    public static IReadOnlyList<string> NeededBy(params string[] roots)
    {
        var needed = new SortedSet<string>(roots, StringComparer.Ordinal);
        var unread = new Queue<string>(roots);
        while (unread.TryDequeue(out string? name))
        {
            foreach (string used in FilesNamedIn(name).Where(needed.Add))
                unread.Enqueue(used);
        }

        return [.. needed];
    }

    public static void WriteTo(string folder, IEnumerable<string> names)
    {
        foreach (string name in names)
            File.WriteAllText(Path.Combine(folder, name), Text(name));
    }

    private static IEnumerable<string> FilesNamedIn(string name)
    {
        string code = Comment().Replace(Text(name), " ");
        return from word in Word().Matches(code)
            from file in new[] { word.Value, word.Value + ".v" }
            where Texts.ContainsKey(file)
            select file;
    }

    private static Dictionary<string, string> ReadAll()
    {
        Assembly assembly = typeof(GatewareSources).Assembly;
        string Read(string name)
        {
            using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
            return reader.ReadToEnd();
        }

        return assembly.GetManifestResourceNames().ToDictionary(name => name, Read);
    }

    [GeneratedRegex(@"//[^\n]*|/\*.*?\*/", RegexOptions.Singleline)]
    private static partial Regex Comment();

    /// <summary>An identifier, or the name of an included file.</summary>
    [GeneratedRegex(@"\w+(\.v?h\b)?")]
    private static partial Regex Word();
}
