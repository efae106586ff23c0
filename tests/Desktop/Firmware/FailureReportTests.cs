namespace OnboardDecoder.Tests;

public class FailureReportTests
{
    [Fact]
    public void AReasonArrivesCutAndPrintableOverALinkThatTakesLittle()
    {
        var rig = new Rig();
        rig.Link.BytesPerWrite = 1;
        string reason = "Grün\u001b" + new string('x', 300);
        FailureReporter.Send(rig.Ports(), reason, freeBytes: 70_000, neededBytes: 90_000);

        List<Telemetry> packets = [];
        rig.Link.Drain(new TelemetryParser(packets.Add).Feed);
        string expected = "Gr?n?".PadRight(FailureReporter.MostCharacters, 'x');
        Assert.Equal(new Failure(expected, 70_000, 90_000), packets.OfType<Failure>().Single());
    }

    [Fact]
    public void AStalledLinkHoldsUpTheRebootForASecond()
    {
        var rig = new Rig();
        rig.Link.BytesPerWrite = 0;
        FailureReporter.Send(rig.Ports(), "");
        Assert.Equal(1_000_000, rig.Clock.Now);
    }
}
