using System.Buffers.Binary;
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
    [InlineData("Esp32", "ESP32_REV3", "0x1E0000")]
    [InlineData("Esp32S3", "ESP32_S3_QUAD", "0x1B0000")]
    public void ADryRunShowsTheAddressOfTheChipThatTheImageWasBuiltFor(string chip, string target, string address)
    {
        MakeImage($"OnboardDecoder built for {chip}.");
        string[] lines = _work.Run("flash @app.bin --port COM3;x --dry-run --install-runtime").Succeeds().Lines;
        Assert.Equal($"nanoff --target {target} --serialport 'COM3;x' --masserase --update", lines[0]);
        Assert.Matches($"--deploy --image .*app.bin'? --address {address}$", lines[1]);
    }

    [SkippableTheory]
    [InlineData(0, 0)]
    [InlineData(7, 1)]
    public void FlashingRunsNanoffAndPassesOnItsFailure(int nanoffStatus, int status)
    {
        Skip.If(OperatingSystem.IsWindows(), "The mock of nanoff is a shell script.");
        MakeImage("OnboardDecoder built for Esp32.");
        File.WriteAllText(_work["nanoff"], $"#!/bin/sh\necho \"got $4 $9\"\nexit {nanoffStatus}\n");
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(_work["nanoff"], UnixFileMode.UserRead | UnixFileMode.UserExecute);
        Outcome outcome = _work.Run("flash @app.bin --port $(port) --nanoff @nanoff");
        Assert.Equal(status, outcome.Status);
        Assert.Contains("got $(port) 0x1E0000", outcome.Messages);
    }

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
    public void AnImageThatWasCutShortIsRefused()
    {
        MakeImage("OnboardDecoder built for Esp32. And more.");
        File.WriteAllBytes(_work["app.bin"], File.ReadAllBytes(_work["app.bin"])[..^4]);
        _work.Run("flash @app.bin --port COM3 --dry-run").IsRefused("cut short at byte 112");
    }

    [Fact]
    public void MissingProgramsAndPackagesAreNamedWithTheWayToGetThem()
    {
        _work
            .Run("image @app.bin --metadata-processor @none")
            .IsRefused("nuget install nanoFramework.Tools.MetadataProcessor.CLI");
        _work.Run("nanoclr --nanoclr @none").IsRefused("dotnet tool install --global nanoclr");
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

    /// <summary>Two files with a .pe's marker and length, the first of which needs padding.</summary>
    private void MakeImage(string content)
    {
        foreach ((string name, string text) in new[] { ("a.pe", "first"), ("b.pe", content) })
        {
            byte[] pe = [.. "NFMRK1"u8, .. new byte[98], .. Encoding.ASCII.GetBytes(text)];
            BinaryPrimitives.WriteInt32LittleEndian(pe.AsSpan(100), pe.Length);
            File.WriteAllBytes(_work[name], pe);
        }

        OutputFile.Write(_work["app.bin"], file => DeploymentImage.Write([_work["a.pe"], _work["b.pe"]], file.Stream));
    }
}
