using System.IO.Ports;
using OnboardDecoder.Bench;
using OnboardDecoder.Gateware;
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

    public void CheckNanoff(ExternalProgram nanoff) => Check("nanoff", () =>
        {
            Version version = NanoffVersion.RequireUsable(Ask(nanoff, "--version"), nanoff);
            return version == NanoffVersion.Pinned
                ? $"{version}"
                : $"{version}. If it fails, install {NanoffVersion.Pinned}, for which obdec was written.";
        });

    public void CheckNanoClr(ExternalProgram nanoClr) => CheckOptional("nanoclr", nanoClr, "obdec nanoclr");

    /// <summary>Not everyone builds the concentrator, so a missing tool is only noted.</summary>
    public void CheckGatewareTools()
    {
        CheckOptional("Simulating the gateware", GatewareTool.ForSimulation, "obdec flags --detector gateware");
        CheckOptional("Building the bitstream", GatewareTool.ForBitstream, "obdec bitstream");

        // It comes in the same package as icepack.
        var iceprog = ExternalProgram.Named("iceprog", GatewareTool.Icepack.Advice);
        CheckOptional("iceprog", iceprog, "loading a bitstream into an iCEBreaker");
    }

    /// <summary>Opens none of them: a port may belong to other equipment, and opening one can reset a board.</summary>
    public void ListPorts()
    {
        string[] ports = [.. SerialPort.GetPortNames().Order()];
        const string None = "none. Plug in the board with a cable that carries data, and install its USB driver.";
        Print(Verdict.Note, "Serial ports", ports.Length > 0 ? string.Join(", ", ports) : None);
    }

    /// <param name="openLink">Opens the port that the user named, or is null if there is none.</param>
    public void CheckBoard(Func<SerialLine>? openLink)
    {
        if (openLink == null)
        {
            Print(Verdict.Note, "Board", "none was pinged. Give --port with the port on its link.");
            return;
        }

        Attempt("Board", () =>
        {
            using SerialLine line = openLink();
            var board = new BoardClient(line, run.Stop);
            Print(Verdict.Pass, "Board", Ping(board));
            Attempt("Concentrator", () => Survey(board));
        });
    }

    private void Survey(BoardClient board)
    {
        foreach (Finding finding in new ConcentratorSurvey(board).Findings(board.ReadSettings()))
            Print(finding.Verdict, finding.Subject, finding.Text);
    }

    private void CheckOptional(string subject, ExternalProgram program, string use)
    {
        if (program.IsPresent)
            Print(Verdict.Pass, subject, "it is installed.");
        else
            Print(Verdict.Note, subject, $"it was not found, and only {use} needs it. {program.Advice}");
    }

    private void CheckOptional(string subject, IReadOnlyList<GatewareTool> tools, string use)
    {
        if (GatewareTool.WhatIsMissing(tools) is string missing)
        {
            Print(Verdict.Note, subject, $"{missing}\nThis matters only for {use}.");
            return;
        }

        try
        {
            IEnumerable<string> versions = tools.Select(tool => $"{tool.Name} {tool.Version(run.Stop)}".TrimEnd());
            Print(Verdict.Pass, subject, string.Join(", ", versions));
        }
        catch (InputException error)
        {
            Print(Verdict.Note, subject, error.Message);
        }
    }

    private static string Ping(BoardClient board)
    {
        try
        {
            return Exchanges.Ping(board);
        }
        catch (BoardException error)
        {
            throw new BoardException(
                $"{error.Message}\nIts TX goes to the adapter's RX, and --baud must be the image's. "
                    + "A new board first needs obdec flash --install-runtime.\n"
                    + $"A board also stays silent if its runtime is not a {RuntimeVersion.Series}: 2.0 loads none of "
                    + "the image, though flashing succeeds. \"nanoff --nanodevice --devicedetails --serialport PORT\" "
                    + "on its USB port gives the version, and --install-runtime replaces it."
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

    private void Check(string subject, Func<string> examine) =>
        Attempt(subject, () => Print(Verdict.Pass, subject, examine()));

    private void Attempt(string subject, Action examine)
    {
        try
        {
            examine();
        }
        catch (Exception error)
            when (error is InputException or BoardException or IOException or UnauthorizedAccessException)
        {
            Print(Verdict.Fail, subject, error.Message);
        }
    }

    private void Print(Verdict verdict, string subject, string finding)
    {
        AllHold &= verdict != Verdict.Fail;
        string label = verdict.ToString().ToUpperInvariant();
        run.Report.WriteLine($"{label} {subject}: {finding.TrimEnd().ReplaceLineEndings("\n     ")}");
        run.Report.Flush();
    }
}
