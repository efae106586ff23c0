using System.ComponentModel;
using System.Diagnostics;
using OnboardDecoder.Recordings;
using Paths = System.IO.Path;

namespace OnboardDecoder.Toolchain;

/// <summary>A program that the user installs. Its arguments go to it as a list, never through a shell.</summary>
public sealed class ExternalProgram
{
    // The words before the caller's arguments: a host such as dotnet if one is needed, the program, and any verb.
    private readonly string[] _prefix;
    private readonly string _advice;

    private ExternalProgram(string path, string advice, params string[] leading)
    {
        _advice = advice;
        Path = path;
        _prefix = [.. HostFor(path), path, .. leading];
    }

    public static ExternalProgram Dotnet =>
        new("dotnet", "Install the .NET 10 SDK from https://dotnet.microsoft.com/download.");

    public string Path { get; }

    public static ExternalProgram MetadataProcessor(string? path) =>
        new(
            path ?? "nanoFramework.Tools.MetadataProcessor.exe",
            "Get it with \"nuget install nanoFramework.Tools.MetadataProcessor.CLI\", "
                + "and give --metadata-processor the path of the .exe in its content folder. "
                + "Outside Windows it needs Mono."
        );

    /// <summary>The nanoclr tool takes a verb first. The runtime's POSIX build does not.</summary>
    public static ExternalProgram NanoClr(string? path)
    {
        path ??= "nanoclr";
        bool isTool = Paths.GetFileNameWithoutExtension(path).Equals("nanoclr", StringComparison.OrdinalIgnoreCase);
        return new ExternalProgram(
            path,
            "Install it with \"dotnet tool install --global nanoclr\", or give its path with --nanoclr.",
            isTool ? ["run"] : []
        );
    }

    public static ExternalProgram Nanoff(string? path) =>
        new(
            path ?? "nanoff",
            "Install it with \"dotnet tool install --global nanoff\", or give its path with --nanoff."
        );

    /// <summary>Fails now, before any long work, if the program is not there.</summary>
    public ExternalProgram Require()
    {
        foreach (string folder in FoldersToSearch())
        {
            string file = Paths.Combine(folder, Path);
            if (File.Exists(file) || File.Exists(file + ".exe"))
                return this;
        }

        throw new InputException(Path, $"the program was not found. {_advice}");
    }

    /// <summary>The command as a person would type it into a POSIX shell or PowerShell.</summary>
    public string Show(IEnumerable<string> arguments) => string.Join(' ', _prefix.Concat(arguments).Select(Quote));

    /// <summary>Runs the program, and returns its exit status and the lines that it printed.</summary>
    public (int Status, List<string> Lines) Run(
        IEnumerable<string> arguments,
        CancellationToken stop,
        Action<string>? echo = null
    )
    {
        List<string> lines = [];
        void Keep(object sender, DataReceivedEventArgs line)
        {
            if (line.Data == null)
                return;
            lock (lines)
            {
                lines.Add(line.Data);
                echo?.Invoke(line.Data);
            }
        }

        using var process = new Process
        {
            StartInfo = new ProcessStartInfo(_prefix[0], _prefix.Skip(1).Concat(arguments))
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            },
        };
        process.OutputDataReceived += Keep;
        process.ErrorDataReceived += Keep;
        Start(process);
        using (stop.Register(() => process.Kill(entireProcessTree: true)))
            process.WaitForExit();
        stop.ThrowIfCancellationRequested();
        return (process.ExitCode, lines);
    }

    private static string[] HostFor(string path) =>
        Paths.GetExtension(path).ToLowerInvariant() switch
        {
            ".dll" => ["dotnet"],
            ".exe" when !OperatingSystem.IsWindows() => ["mono"],
            _ => [],
        };

    private static string Quote(string word)
    {
        bool isPlain = word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "_-./:=".Contains(c));
        if (isPlain)
            return word;

        string escapedQuote = OperatingSystem.IsWindows() ? "''" : @"'\''";
        return $"'{word.Replace("'", escapedQuote, StringComparison.Ordinal)}'";
    }

    private string[] FoldersToSearch()
    {
        // A host takes the path as it is, and does not look along PATH.
        const string AsGiven = "";
        bool hasHost = _prefix[0] != Path;
        if (hasHost)
            return [AsGiven];

        string searchPath = Environment.GetEnvironmentVariable("PATH") ?? "";
        return [AsGiven, .. searchPath.Split(Paths.PathSeparator)];
    }

    private void Start(Process process)
    {
        try
        {
            process.Start();
        }
        catch (Win32Exception error)
        {
            // The error's own message repeats the path and the working folder.
            string cause = new Win32Exception(error.NativeErrorCode).Message;
            throw new InputException(_prefix[0], $"the program could not be started ({cause}). {_advice}");
        }

        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }
}
