namespace OnboardDecoder.Tests;

/// <summary>
/// Users keep captures, so these bytes must read the same in every later release. Add cases; change none.
/// </summary>
public class LinkFormat1Tests
{
    private const string Capture =
        "C0000100DBDC00000B01010001C1A70A084B15BC14C0"
        + "C0000103DBDC00001B0100000003E85FDF002800071E0C00000460002DFFFD150061E7EDCAC0"
        + "C0000101DBDC00008B011F0000A0280001117000005BA000000001000000"
        + "020000000300000004000000050000000600000007000000080000000900"
        + "00000A0000000B0000000C0000000D0000000E0000000F00000010000000"
        + "110000001200000013000000140000001500000016000000170000001800"
        + "0000190000001A0000001B0000001C0000001D0000001E0000001FC4A0C0"
        + "C0000102DBDC00001701010009000000010000000010000000000100000000586FC0";

    [Fact]
    public void ACaptureOfEveryKindOfPacketStillReads()
    {
        byte[] bytes = Convert.FromHexString(Capture);
        List<Telemetry> packets = [];
        var parser = new TelemetryParser(packets.Add);
        parser.Feed(bytes, bytes.Length);
        Assert.Equal(
            [
                new Frame(115_100, 300, 5, 10) { Channel = 1 },
                new Frame(960, 383, 7, 30)
                {
                    Clean = 12,
                    Certain = true,
                    Decodable = true,
                },
                new Frame(955, 17, -3, 21) { ConfidencePercent = 97, DriftHertzPerSecond = -250 },
            ],
            packets.OfType<Detections>().SelectMany(batch => batch.Frames)
        );
        Housekeeping health = packets.OfType<Housekeeping>().Single();
        Assert.Equal(
            (41_000u, 70_000u, 23_456u),
            (health.MeanSlotMicroseconds, health.WorstSlotMicroseconds, health.FreeHeapBytes)
        );
        Assert.Equal(
            [1u, 3u, 14u, 17u, 22u, 31u],
            new[]
            {
                Counter.Slots,
                Counter.SlotsMissed,
                Counter.OverloadedSlots,
                Counter.DetectionsDropped,
                Counter.TableRepairs,
                Counter.KnownFrames,
            }.Select(counter => health[counter])
        );
        Reply reply = packets.OfType<Reply>().Single();
        Assert.Equal(
            (Opcode.Ping, 9, ReplyStatus.Done, 4096u),
            (reply.Opcode, reply.CommandCount, reply.Status, reply.Values[1])
        );
    }
}
