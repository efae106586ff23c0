using System.IO.Ports;
using OnboardDecoder.Bench;
using OnboardDecoder.Recordings;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Pipelines;

/// <summary>Checks what building, flashing and talking to a board need. A failure does not stop later checks.</summary>
internal sealed class DoctorPipeline(RunContext run)
{
    private const int OldestSdk = 10;
    private const int TimeLimitSeconds = 60;
    private const int LastLinesQuoted = 3;

    public bool AllHold { get; private set; } = true;

    public void CheckSdk() => Check(".NET SDK", NewestSdk);

    public void CheckBuild(Func<DeviceBuild> openBuild, string? packages) => Check("Building an image", () =>
        {
            using DeviceBuild build = openBuild();
            Ask(build.Processor, "-help");
            ImagePipeline.RequireRealLibraries(build, packages);
            return "the sources and the device libraries are there, and the metadata processor starts.";
        });

    public void CheckNanoff(ExternalProgram nanoff) => Check("nanoff", () => VersionOf(nanoff));

    public void CheckNanoClr(ExternalProgram nanoClr)
    {
        if (nanoClr.IsPresent)
            Print("PASS", "nanoclr", "it is installed.");
        else
            Print("NOTE", "nanoclr", $"it was not found, and only obdec nanoclr needs it. {nanoClr.Advice}");
    }

    /// <summary>Opens none of them: a port may belong to other equipment, and opening one can reset a board.</summary>
    public void ListPorts()
    {
        string[] ports = [.. SerialPort.GetPortNames().Order()];
        const string None = "none. Plug in the board with a cable that carries data, and install its USB driver.";
        Print("NOTE", "Serial ports", ports.Length > 0 ? string.Join(", ", ports) : None);
    }

    /// <param name="openLink">Opens the port that the user named, or is null if there is none.</param>
    public void CheckBoard(Func<SerialLine>? openLink)
    {
        if (openLink == null)
            Print("NOTE", "Board", "none was pinged. Give --port with the port on its link.");
        else
            Check("Board", () => Ping(openLink));
    }

    private string Ping(Func<SerialLine> openLink)
    {
        using SerialLine line = openLink();
        try
        {
            return Exchanges.Ping(new BoardClient(line, run.Stop));
        }
        catch (BoardException error)
        {
            throw new BoardException(
                $"{error.Message}\nIts TX goes to the adapter's RX, and --baud must be the image's. "
                    + "A new board first needs obdec flash --install-runtime."
            );
        }
    }

    private string NewestSdk()
    {
        // Each line is a version such as 10.0.100, and then its folder. The newest comes last.
        ExternalProgram dotnet = ExternalProgram.Dotnet;
        string version = Ask(dotnet, "--list-sdks").LastOrDefault("none").Split(' ')[0];
        if (int.TryParse(version.Split('.')[0], out int major) && major >= OldestSdk)
            return version;
        throw new InputException($"the newest is {version}. {dotnet.Advice}");
    }

    private string VersionOf(ExternalProgram program) => Ask(program, "--version").FirstOrDefault("it starts.");

    /// <summary>The lines that a program prints for an argument that makes it do no work.</summary>
    private List<string> Ask(ExternalProgram program, string argument)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(run.Stop);
        limit.CancelAfter(TimeSpan.FromSeconds(TimeLimitSeconds));
        try
        {
            (int status, List<string> printed) = program.Require().Run([argument], limit.Token);
            List<string> lines = printed.FindAll(line => !string.IsNullOrWhiteSpace(line));
            if (status == 0)
                return lines;

            string quoted = string.Join('\n', lines.TakeLast(LastLinesQuoted));
            throw new InputException(program.Path, $"it failed with status {status}. {program.Advice}\n{quoted}");
        }
        catch (OperationCanceledException) when (!run.Stop.IsCancellationRequested)
        {
            throw new InputException(program.Path, $"it did not end in {TimeLimitSeconds} s. {program.Advice}");
        }
    }

    private void Check(string subject, Func<string> examine)
    {
        try
        {
            Print("PASS", subject, examine());
        }
        catch (Exception error)
            when (error is InputException or BoardException or IOException or UnauthorizedAccessException)
        {
            AllHold = false;
            Print("FAIL", subject, error.Message);
        }
    }

    private void Print(string verdict, string subject, string finding)
    {
        run.Report.WriteLine($"{verdict} {subject}: {finding.TrimEnd().ReplaceLineEndings("\n     ")}");
        run.Report.Flush();
    }
}
