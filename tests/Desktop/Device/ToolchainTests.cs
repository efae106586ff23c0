using System.Text;
using System.Xml.Linq;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Tests;

public sealed class ToolchainTests : IDisposable
{
    private static readonly string NanoClr = Environment.GetEnvironmentVariable("OBDEC_NANOCLR");
    private static readonly string Processor = Environment.GetEnvironmentVariable("OBDEC_METADATA_PROCESSOR");
    private static readonly string Packages = Environment.GetEnvironmentVariable("OBDEC_PACKAGES");

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("OnboardDecoder.App.NotForFlashing", "", "built on stand-ins")]
    [InlineData("another program", "", "does not hold the OnboardDecoder application")]
    [InlineData("OnboardDecoder built for Esp32S3.", " --target ESP32_REV0", "is another chip")]
    [InlineData("OnboardDecoder built for Esp32.", " --target ESP32_C3", "is another chip")]
    [InlineData("OnboardDecoder built for Esp32.", " --nanoff @none", "dotnet tool install --global nanoff")]
    public void AWrongImageOrAMissingNanoffIsRefused(string content, string options, string message)
    {
        MakeImage(content);
        _work.Run($"flash @app.bin --port COM3{options}").IsRefused(message);
    }

    [Fact]
    public void ATapeAsksForNoQueueThatA32BitRuntimeCannotAllocate()
    {
        DecoderSettings settings = DecoderSettings.ForAir(DataRate.DR6);
        Assert.True(new Replay(settings).Plan(channels: 1).QueueBytes > TapeRecorder.MaxBytes);

        // The queue's size follows the settings, three words on a hop table, and three of the plan.
        const int QueueWord = DecoderSettings.Words + 6;
        ushort[] words = TapeRecorder.Record(settings, new FlagMatrix(1, settings.Columns)).Words;
        Assert.Equal(TapeRecorder.MaxBytes, words[QueueWord] << 16 | words[QueueWord + 1]);
    }

    [Fact]
    public void AnImageThatWasCutShortIsRefused()
    {
        MakeImage("OnboardDecoder built for Esp32. And more.");
        File.WriteAllBytes(_work["app.bin"], File.ReadAllBytes(_work["app.bin"])[..^4]);
        _work.Run("flash @app.bin --port COM3 --dry-run").IsRefused("cut short at byte 112");
    }

    [Fact]
    public void MissingProgramsAndPackagesAreNamedWithTheWayToGetThem()
    {
        _work.Run("image @app.bin --metadata-processor @none").IsRefused("Leave out --metadata-processor");
        _work.Run("nanoclr --nanoclr @none").IsRefused("dotnet tool install --global nanoclr --allow-roll-forward");
        File.WriteAllText(_work["processor"], "");
        _work
            .Run("image @app.bin --metadata-processor @processor --packages @.")
            .IsRefused("nanoFramework.Hardware.Esp32.1.6.40 is not in");
        Assert.Equal(["processor"], _work.Files);
    }

    [Fact]
    public void AnUnknownPresetIsRefused() =>
        _work.Run("image @app.bin --preset moon").IsRefused("--preset takes standard|orbit");

    [SkippableTheory]
    [InlineData("--chip esp32", Chip.Esp32, "Preset: standard.")]
    [InlineData("--chip esp32s3 --preset orbit", Chip.Esp32S3, "Preset: orbit.")]
    public void AnImageHasTheChipAndThePresetThatWereAskedFor(string options, Chip chip, string presetMark)
    {
        Skip.If(Processor == null || Packages == null, "Set OBDEC_METADATA_PROCESSOR and OBDEC_PACKAGES.");
        _work.Run($"image @app.bin {options} --metadata-processor {Processor} --packages {Packages}").Succeeds();

        Assert.Equal(chip, DeploymentImage.Identify(_work["app.bin"]));
        Assert.Contains(presetMark, File.ReadAllText(_work["app.bin"], Encoding.Latin1));
    }

    [SkippableFact]
    public void AnImageHoldsItsBootSettingsAndFillsThePartition()
    {
        Skip.If(Processor == null || Packages == null, "Set OBDEC_METADATA_PROCESSOR and OBDEC_PACKAGES.");
        const string Choices = "--data-rate DR9 --max-drift 123 --baud 9600 --channels 2";
        Outcome outcome = _work.Run($"image @app.bin {Choices} --metadata-processor {Processor} --packages {Packages}");

        DecoderSettings settings = DecoderSettings.ForAir(DataRate.DR9);
        settings.MaxDrift = 123;
        byte[] words = [.. Telecommand.Configure(settings).Body.SelectMany(word => BitConverter.GetBytes(word))];
        Assert.Contains("RAM at boot", outcome.Succeeds().Output);
        byte[] image = File.ReadAllBytes(_work["app.bin"]);
        Assert.True(image.AsSpan().IndexOf(words) > 0);
        Assert.Equal(DeploymentImage.PartitionBytes, image.Length);
    }

    [Fact]
    public void EveryNfprojIsInTheSolutionAndRefersToThePackagesItDeclares()
    {
        string[] projects =
        [
            .. File.ReadLines(Checkout.File("OnboardDecoder.sln"))
                .SelectMany(line => line.Split('"'))
                .Where(word => word.EndsWith(".nfproj", StringComparison.Ordinal)),
        ];
        Assert.Equal(5, projects.Length);
        foreach (string project in projects.Select(path => Checkout.File(path.Replace('\\', '/'))))
        {
            Assert.Equal(
                XDocument
                    .Load(Path.Combine(Path.GetDirectoryName(project), "packages.config"))
                    .Descendants("package")
                    .Select(package => $"{package.Attribute("id").Value}.{package.Attribute("version").Value}"),
                XDocument
                    .Load(project)
                    .Descendants()
                    .Where(element => element.Name.LocalName == "HintPath")
                    .Select(hint => hint.Value.Split('\\')[3])
                    .Distinct()
            );
        }
    }

    /// <summary>The test adapter takes the sources from the project file's text, and expands nothing.</summary>
    [Fact]
    public void TheDeviceTestProjectNamesEachOfItsSources()
    {
        IEnumerable<string> named = XDocument
            .Load(Checkout.File("tests/Device/NFUnitTest.nfproj"))
            .Descendants()
            .Where(element => element.Name.LocalName == "Compile")
            .Select(element => element.Attribute("Include").Value);
        string[] sources = Directory.GetFiles(Checkout.File("tests/Device"), "*.cs");
        Assert.Equal(sources.Select(Path.GetFileName).Order(), named.Order());
    }

    [Theory]
    [InlineData("nanoclr", "nanoclr run --assemblies")]
    [InlineData("nanoFramework.nanoCLR.CLI.dll", "dotnet nanoFramework.nanoCLR.CLI.dll run --assemblies")]
    [InlineData("nanoFramework.nanoCLR.test", "nanoFramework.nanoCLR.test --assemblies")]
    public void OnlyTheNanoClrToolTakesAVerb(string path, string command) =>
        Assert.Equal(command, ExternalProgram.NanoClr(path).Show(["--assemblies"]));

    [SkippableFact]
    public void OnTheRealNanoClrTheDeviceTestsPassAndAReplayGivesTheDesktopsBytes()
    {
        Skip.If(
            NanoClr == null || Processor == null,
            "Set OBDEC_NANOCLR and OBDEC_METADATA_PROCESSOR to the paths of those programs."
        );
        using var build = new DeviceBuild(Checkout.Root, ExternalProgram.MetadataProcessor(Processor), default);
        var runner = new NanoClrRunner(build, ExternalProgram.NanoClr(NanoClr), null, default);
        Assert.True(runner.RunTests().AllPassed);
        Pass pass = StandardPasses.Headline();
        Assert.Null(runner.Replay(pass.Settings, pass.Matrix).Difference);
    }

    private void MakeImage(string content) => MadeUpTools.WriteImage(_work, content);
}
