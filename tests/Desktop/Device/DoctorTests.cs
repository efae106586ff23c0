namespace OnboardDecoder.Tests;

public sealed class DoctorTests : IDisposable
{
    private const string NoTools = "--metadata-processor @none --nanoff @none --nanoclr @none";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Fact]
    public void EachFailureComesWithItsRemedyAndLaterChecksStillRun()
    {
        Outcome outcome = _work.Run($"doctor {NoTools} --port @no-port");

        Assert.Equal(1, outcome.Status);
        Assert.Matches("FAIL Building an image: .*Leave out --metadata-processor", outcome.Output);
        Assert.Matches("FAIL nanoff: .*--allow-roll-forward", outcome.Output);
        Assert.Matches("FAIL Board: .*cannot be opened", outcome.Output);
    }

    [SkippableFact]
    public void WithEveryToolAndNoPortItPassesAndPingsNothing()
    {
        MadeUpTools.WriteScript(_work["tool"], "echo nanoff 2.5.162+baccab8");
        foreach (var library in Toolchain.DevicePackages.LibrariesOf(Checkout.File("firmware/App")))
        {
            File.WriteAllText(_work[library.FileName], "");
            File.WriteAllText(_work[Path.ChangeExtension(library.FileName, ".pe")], "");
        }

        Outcome outcome = _work.Run("doctor --metadata-processor @tool --packages @. --nanoff @tool --nanoclr @none");
        Assert.Contains("PASS nanoff: 2.5.162", outcome.Succeeds().Lines);
        Assert.Contains("NOTE Board: none was pinged", outcome.Output);
    }

    [SkippableFact]
    public void AToolThatCannotRunIsQuoted()
    {
        MadeUpTools.WriteScript(_work["tool"], "echo 'No framework'\nexit 150");
        string report = _work.Run("doctor --metadata-processor @none --nanoff @tool").Output;
        Assert.Matches(@"FAIL nanoff: .*status 150.*\s+No framework", report);
    }

    [SkippableFact]
    public void ANanoffOfAnotherSyntaxFails()
    {
        MadeUpTools.WriteScript(_work["tool"], "echo .NET nanoFramework Firmware Flasher v3.0.0-preview.1");
        string report = _work.Run("doctor --metadata-processor @none --nanoff @tool").Output;
        Assert.Matches("FAIL nanoff: .*version 3.0.0 .*--version 2.5.162", report);
    }

    [SkippableFact]
    public void ASilentBoardMayHaveTheWrongRuntime()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no pseudo-terminals.");
        using var neverRun = new LiveBoard(DecoderSettings.ForAir(DataRate.DR8));
        Assert.Contains("2.0 loads none of the image", _work.Run($"doctor {NoTools} --port {neverRun.Port}").Output);
    }

    [SkippableFact]
    public async Task TheBoardOnTheNamedPortIsPinged()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no pseudo-terminals.");
        using var board = new LiveBoard(DecoderSettings.ForAir(DataRate.DR8));
        using var stop = new CancellationTokenSource();
        Task running = Task.Factory.StartNew(() => board.Run([], stop.Token), TaskCreationOptions.LongRunning);

        Outcome outcome = _work.Run($"doctor {NoTools} --port {board.Port}");
        await stop.CancelAsync();
        await running;
        Assert.Contains("PASS Board: Firmware", outcome.Output);
    }
}
