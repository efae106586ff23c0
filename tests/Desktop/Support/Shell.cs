using System.Diagnostics;

namespace OnboardDecoder.Tests;

/// <summary>
/// A temporary folder in which obdec runs as a process of its own, for tests of descriptors and signals.
/// </summary>
internal sealed class Shell : IDisposable
{
    /// <summary>Far longer than anything takes. It only keeps a failing test from hanging.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(45);

    private static readonly string Obdec = Path.Combine(AppContext.BaseDirectory, "obdec.dll");

    private readonly Workspace _folder = new();

    public string this[string name] => _folder[name];

    public static int StatusOf(Process process)
    {
        Assert.True(process.WaitForExit(Patience), "The process is still running.");
        return process.ExitCode;
    }

    /// <summary>Runs a script in which obdec is a command.</summary>
    public Outcome Run(string script)
    {
        using Process shell = Launch(
            "bash",
            ["-c", $"set -o pipefail; obdec() {{ dotnet '{Obdec}' \"$@\"; }}; {script}"]
        );
        shell.StandardInput.Close();
        Task<string> output = shell.StandardOutput.ReadToEndAsync();
        Task<string> messages = shell.StandardError.ReadToEndAsync();
        return new Outcome(StatusOf(shell), output.Result, messages.Result);
    }

    /// <summary>
    /// Starts obdec with pipes on its standard streams. A shell's background job ignores SIGINT and passes that on to
    /// its children, so the signal is given back its usual meaning.
    /// </summary>
    public Process Start(string commandLine)
    {
        string[] options = OperatingSystem.IsLinux() ? ["--default-signal=INT"] : [];
        return Launch("env", [.. options, "dotnet", Obdec, .. commandLine.Split(' ')]);
    }

    public void Dispose() => _folder.Dispose();

    private Process Launch(string program, string[] arguments)
    {
        Skip.If(OperatingSystem.IsWindows(), "This needs a Unix shell, pipes and signals.");
        return Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                WorkingDirectory = this["."],
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
    }
}
