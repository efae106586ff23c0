using System.ComponentModel;
using System.Diagnostics;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Toolchain;

/// <summary>A program that the user installs. Its arguments go to it as a list, never through a shell.</summary>
public sealed class ExternalProgram
{
    private readonly string[] _prefix;
    private readonly string _advice;

    private ExternalProgram(string path, string advice, params string[] leading)
    {
        _advice = advice;
        Path = path;
        string extension = System.IO.Path.GetExtension(path).ToLowerInvariant();
        _prefix =
            extension == ".dll" ? ["dotnet", path, .. leading]
            : extension == ".exe" && !OperatingSystem.IsWindows() ? ["mono", path, .. leading]
            : [path, .. leading];
    }

    public static ExternalProgram Dotnet =>
        new("dotnet", "Install the .NET 10 SDK from https://dotnet.microsoft.com/download.");

    public string Path { get; }

    public static ExternalProgram MetadataProcessor(string? path) =>
        new(
            path ?? "nanoFramework.Tools.MetadataProcessor.exe",
            "Get it with \"nuget install nanoFramework.Tools.MetadataProcessor.CLI\", and give --metadata-processor the path of the .exe in its content folder. Outside Windows it needs Mono."
        );

    /// <summary>The nanoclr tool takes a verb first. The runtime's POSIX build does not.</summary>
    public static ExternalProgram NanoClr(string? path) =>
        new(
            path ?? "nanoclr",
            "Install it with \"dotnet tool install --global nanoclr\", or give its path with --nanoclr.",
            System
                .IO.Path.GetFileNameWithoutExtension(path ?? "nanoclr")
                .Equals("nanoclr", StringComparison.OrdinalIgnoreCase)
                ? ["run"]
                : []
        );

    public static ExternalProgram Nanoff(string? path) =>
        new(
            path ?? "nanoff",
            "Install it with \"dotnet tool install --global nanoff\", or give its path with --nanoff."
        );

    /// <summary>Fails now, before any long work, if the program is not there.</summary>
    public ExternalProgram Require()
    {
        IEnumerable<string> folders =
            _prefix[0] != Path
                ? []
                : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(System.IO.Path.PathSeparator);
        bool found = folders
            .Prepend("")
            .Select(folder => System.IO.Path.Combine(folder, Path))
            .Any(file => File.Exists(file) || File.Exists(file + ".exe"));
        return found ? this : throw new InputException(Path, $"the program was not found. {_advice}");
    }

    /// <summary>The command as a person would type it into a POSIX shell or PowerShell.</summary>
    public string Show(IEnumerable<string> arguments) =>
        string.Join(
            ' ',
            _prefix
                .Concat(arguments)
                .Select(word =>
                    word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "_-./:=".Contains(c))
                        ? word
                        : $"'{word.Replace("'", OperatingSystem.IsWindows() ? "''" : "'\\''", StringComparison.Ordinal)}'"
                )
        );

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
        try
        {
            process.Start();
        }
        catch (Win32Exception error)
        {
            throw new InputException(
                _prefix[0],
                $"the program could not be started ({new Win32Exception(error.NativeErrorCode).Message}). {_advice}"
            );
        }

        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        using (stop.Register(() => process.Kill(entireProcessTree: true)))
            process.WaitForExit();
        stop.ThrowIfCancellationRequested();
        return (process.ExitCode, lines);
    }
}
