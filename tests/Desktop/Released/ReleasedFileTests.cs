using System.Text;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Tests;

/// <summary>Users keep the link captures and the images that release 1.0 made.</summary>
public sealed class ReleasedFileTests : IDisposable
{
    // The header of the application's .pe file in an image of release 1.0, and two places in that file.
    private const string ApplicationHeader =
        "4E464D524B310000243FBBD10934BF010000000000000000FFFFFFFF0100000000000000CF0101007C000000AC00000004010000"
        + "04010000DC0100003C0200004C020000AC020000CC020000CC020000CC020000CC0200001C050000840500005806000058060000"
        + "0000000000000000000000000000000301030000";
    private const int ApplicationBytes = 1624;
    private const int BuildMarkPlace = 1273;

    private readonly Workspace _work = Release.V10.NewWorkspace();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("greedy")]
    [InlineData("pruned")]
    [InlineData("air")]
    public void ACaptureGivesItsFramesWhole(string name)
    {
        Outcome outcome = _work.Run($"monitor @{name}.kiss --format csv").Succeeds();

        Release.AssertSameRecords(File.ReadAllLines(_work[$"{name}-frames.csv"]), outcome.Lines);
        Assert.Contains("0 damaged, 0 lost, 0 repeated, 0 of unknown kind", outcome.Messages);
    }

    [Fact]
    public void ACaptureGivesItsHousekeepingAndItsReplies()
    {
        byte[] capture = File.ReadAllBytes(_work["air.kiss"]);
        List<Telemetry> packets = [];
        new TelemetryParser(packets.Add).Feed(capture, capture.Length);

        Housekeeping[] health = [.. packets.OfType<Housekeeping>()];
        Assert.Equal([63u, 118u], health.Select(report => report[Counter.Slots]));
        Assert.Equal([3u, 10u], health.Select(report => report[Counter.Detections]));
        Assert.Empty(health[^1].Faults);

        Reply[] replies = [.. packets.OfType<Reply>()];
        Opcode[] answered = [.. Enumerable.Repeat(Opcode.KnownFrame, 4), Opcode.ReadCounters];
        Assert.Equal(answered, replies.Select(reply => reply.Opcode));
        Assert.Equal([0, 1, 2, 3, 4], replies.Select(reply => reply.CommandCount));
        Assert.All(replies, reply => Assert.Equal(ReplyStatus.Done, reply.Status));
    }

    [Theory]
    [InlineData("OnboardDecoder built for Esp32.", Chip.Esp32, "ESP32_REV0", "0x1E0000")]
    [InlineData("OnboardDecoder built for Esp32S3.", Chip.Esp32S3, "ESP32_S3_QUAD", "0x1B0000")]
    public void AnImageIsKnownAndFlashedAtItsAddress(string buildMark, Chip chip, string target, string address)
    {
        // A real image holds nanoFramework's libraries. This one is the application alone, with its tables blank.
        byte[] image = new byte[ApplicationBytes];
        Convert.FromHexString(ApplicationHeader).CopyTo(image, 0);
        Encoding.ASCII.GetBytes(buildMark).CopyTo(image, BuildMarkPlace);
        File.WriteAllBytes(_work["firmware.bin"], image);

        Assert.Equal(chip, DeploymentImage.Identify(_work["firmware.bin"]));
        string options = $"--port COM3 --target {target} --install-runtime --dry-run --nanoff nanoff";
        string[] commands = _work.Run($"flash @firmware.bin {options}").Succeeds().Lines;
        string install = $"nanoff --target {target} --serialport COM3 --masserase --update";
        Assert.Single(commands, command => command.StartsWith(install, StringComparison.Ordinal));
        Assert.EndsWith($"--address {address}", commands[^1]);
    }
}
