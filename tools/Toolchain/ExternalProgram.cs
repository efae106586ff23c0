using System.ComponentModel;
using System.Diagnostics;
using OnboardDecoder.Recordings;
using Paths = System.IO.Path;

namespace OnboardDecoder.Toolchain;

/// <summary>A program that the user installs. Its arguments go to it as a list, never through a shell.</summary>
public sealed class ExternalProgram
{
    private const string ProcessorAdvice =
        "Leave out --metadata-processor, and obdec restores the right one from NuGet. "
        + "An .exe that you name yourself needs Mono outside Windows.";

    // The words before the caller's arguments: a host such as dotnet if one is needed, the program, and any verb.
    private readonly string[] _prefix;

    private ExternalProgram(string path, string advice, params string[] leading)
        : this(HostFor(path), path, advice, leading) { }

    private ExternalProgram(string[] host, string path, string advice, string[] leading)
    {
        Advice = advice;
        Path = path;
        _prefix = [.. host, path, .. leading];
    }

    public static ExternalProgram Dotnet =>
        new("dotnet", "Install the .NET 10 SDK from https://dotnet.microsoft.com/download.");

    public string Path { get; }

    /// <summary>How to get the program.</summary>
    internal string Advice { get; }

    internal bool IsPresent =>
        FoldersToSearch()
            .Select(folder => Paths.Combine(folder, Path))
            .Any(file => File.Exists(file) || File.Exists(file + ".exe"));

    public static ExternalProgram MetadataProcessor(string? path) =>
        new(path ?? ProcessorPackage.FileName, ProcessorAdvice);

    /// <summary>The nanoclr tool takes a verb first. The runtime's POSIX build does not.</summary>
    public static ExternalProgram NanoClr(string? path)
    {
        path ??= "nanoclr";
        string name = Paths.GetFileName(path).ToLowerInvariant();
        bool isCommand = Paths.GetFileNameWithoutExtension(name) == "nanoclr";
        bool isItsAssembly = name.StartsWith("nanoframework.nanoclr.cli", StringComparison.Ordinal);
        string advice = ToolAdvice("nanoclr", "dotnet tool install --global nanoclr --allow-roll-forward");
        return new ExternalProgram(path, advice, isCommand || isItsAssembly ? ["run"] : []);
    }

    public static ExternalProgram Nanoff(string? path) =>
        new(path ?? "nanoff", ToolAdvice("nanoff", NanoffVersion.InstallCommand));

    /// <summary>A program on the PATH that needs no verb before its arguments.</summary>
    internal static ExternalProgram Named(string name, string advice) => new(name, advice);

    /// <summary>Fails now, before any long work, if the program is not there.</summary>
    public ExternalProgram Require() =>
        IsPresent ? this : throw new InputException(Path, $"the program was not found. {Advice}");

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

        // nanoff and nanoclr are built for .NET 8, and would refuse to start where there is only a later one.
        process.StartInfo.Environment.TryAdd("DOTNET_ROLL_FORWARD", "Major");
        process.OutputDataReceived += Keep;
        process.ErrorDataReceived += Keep;
        Start(process);
        using (stop.Register(() => process.Kill(entireProcessTree: true)))
            process.WaitForExit();
        stop.ThrowIfCancellationRequested();
        return (process.ExitCode, lines);
    }

    /// <summary>A metadata processor for the .NET Framework, run on the .NET that a settings file names.</summary>
    internal static ExternalProgram MetadataProcessorOnDotnet(string path, string runtimeConfig) =>
        new(host: ["dotnet", "exec", "--runtimeconfig", runtimeConfig], path, ProcessorAdvice, leading: []);

    private static string ToolAdvice(string tool, string installCommand) =>
        $"Install it with \"{installCommand}\", and put .dotnet/tools of "
        + $"your home folder on the PATH. Or give its path with --{tool}.";

    private static string[] HostFor(string path) =>
        Paths.GetExtension(path).ToLowerInvariant() switch
        {
            ".dll" => ["dotnet"],
            ".exe" when !OperatingSystem.IsWindows() => ["mono"],
            _ => [],
        };

    internal static string Quote(string word)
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
            throw new InputException(_prefix[0], $"the program could not be started ({cause}). {Advice}");
        }

        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }
}
