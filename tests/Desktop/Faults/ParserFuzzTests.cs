using CsCheck;

namespace OnboardDecoder.Tests;

public class ParserFuzzTests
{
    private static readonly Gen<ushort> Word = Gen.OneOf(
        Gen.UShort,
        Gen.UShort[0, 40],
        Gen.OneOfConst<ushort>(0xC0C0, 0xDBDB, 0xC0DB, 0xDCDD)
    );

    [Fact]
    public void TheHostReadsTheSamePacketsFromChunksOfAnySize()
    {
        byte[] capture = Capture();
        List<Frame> whole = Parse([capture], out _);
        Property.ForAll(Gen.Int[1, 70], 40, size => Assert.Equal(whole, Parse(capture.Chunk(size), out _)));
    }

    [Fact]
    public void DamageOnTheDownlinkIsCountedInventsNothingAndCostsOnlyThePacketsItTouches()
    {
        byte[] capture = Capture();
        List<Frame> whole = Parse([capture], out TelemetryParser clean);
        Property.ForAll(
            Gen.Select(Gen.Int[0, capture.Length - 300], Gen.Int[0, 12], Gen.Byte.Array[0, 40]),
            1500,
            test =>
            {
                var (at, removed, inserted) = test;
                List<Frame> frames = Parse(
                    [capture[..at], inserted, capture[(at + removed)..]],
                    out TelemetryParser parser
                );
                Assert.Empty(frames.Except(whole));
                Assert.InRange(clean.Packets - parser.Packets, 0, 2);
                Assert.True(parser.Packets == clean.Packets || parser.Damaged + parser.Lost > 0);
            }
        );
    }

    [Fact]
    public void TheHostSurvivesSoundPacketsWithAnyBody()
    {
        var parser = new TelemetryParser(_ => { });
        int count = 0;
        Property.ForAll(Gen.Select(Gen.Int[0xFF, 0x104], Gen.Int[0, 255], Word.Array[0, 80]), 5000, test =>
        {
            byte[] frame = Frame(test.Item1, count++, test.Item2, test.Item3);
            parser.Feed(frame, frame.Length);
        });
        Assert.Equal(5000, parser.Packets);
        Assert.InRange(parser.Unknown, 1000, 4900);
    }

    [Fact]
    public void TheBoardAnswersEverySoundCommandOnceWhateverItsBodyAndStillDecodes()
    {
        var settings = new DecoderSettings { Fragments = 30 };
        var board = new FaultyBoard(settings, new MemoryPlan().Include(DataRate.DR10));
        Gen<ushort[]> body = Gen.OneOf(
            Word.Array[0, 30],
            Gen.UShort[0, 11].Array[0, 4],
            Gen.UShort[0, 11].Array[DecoderSettings.Words],
            Word.Array[21]
        );
        Property.ForAll(Gen.Select(Gen.Int[0, 12], body), 4000, test =>
            board.Send(new Telecommand((Opcode)test.Item1, test.Item2))
        );
        Assert.Equal(0, board[Counter.DecoderFaults]);
        Assert.Superset(
            new HashSet<ReplyStatus>
            {
                ReplyStatus.Done,
                ReplyStatus.Unknown,
                ReplyStatus.BadLength,
                ReplyStatus.OutOfRange,
            },
            board.Packets.OfType<Reply>().Select(reply => reply.Status).ToHashSet()
        );

        Pass pass = StandardPasses.Slotted(DataRate.DR8, 0.2, 60);
        board.Send(Telecommand.Select(FlagSource.Concentrator));
        board.Send(Telecommand.Configure(pass.Settings));
        board.Packets.Clear();
        for (int slot = 0; slot < 70; slot++)
            board.Slot(pass.RowOrBlank(slot));
        Assert.Equal(pass.Truth.Distinct(), board.Frames.Order());
    }

    [Fact]
    public void TheBoardObeysASplitCommandAndNeverADamagedOne()
    {
        byte[] command = new CommandEncoder().Encode(Telecommand.Select(FlagSource.Link));
        var board = new FaultyBoard(new DecoderSettings { Fragments = 30 });
        for (int at = 1; at < command.Length - 1; at++)
        {
            byte[] flipped = [.. command];
            flipped[at] ^= 0x10;
            board.Rig.Link.Send([.. flipped, .. command[..at]]);
            board.Rig.Link.Send([0xC0, .. new byte[600], 0xC0]);
            board.Settle();
        }

        Assert.Empty(board.Packets);
        Assert.True(board[Counter.CrcErrors] > 5 && board[Counter.FramingErrors] > 2 * (command.Length - 3));
        foreach (byte value in command)
        {
            board.Rig.Link.Send([value]);
            board.Settle();
        }

        Assert.Equal(ReplyStatus.Done, Assert.IsType<Reply>(Assert.Single(board.Packets)).Status);
    }

    [Fact]
    public void TheBoardDoesNotAnswerItsOwnTelemetry()
    {
        var board = new FaultyBoard(new DecoderSettings { Fragments = 30 });
        board.Rig.Link.Send(Frame((int)Apid.Reply, 0, 1, new ushort[10]));
        board.Settle();
        Assert.Empty(board.Packets);
        Assert.Equal(1, board[Counter.CommandsRejected]);
    }

    private static byte[] Frame(int identity, int count, int subject, ushort[] body)
    {
        ushort[] packet = [0, 0, 0, 0, .. body, 0];
        byte[] frame = new byte[Packets.WorstFrameBytes(packet.Length)];
        return frame[..PacketFramer.Frame(new Crc16(), identity, count, subject, packet, packet.Length - 1, frame, 0)];
    }

    private static byte[] Capture() => StandardPasses.Slotted(DataRate.DR8, 0.4, 80).Capture();

    private static List<Frame> Parse(IEnumerable<byte[]> chunks, out TelemetryParser parser)
    {
        List<Frame> frames = [];
        parser = new TelemetryParser(packet => frames.AddRange((packet as Detections)?.Frames ?? []));
        foreach (byte[] chunk in chunks)
            parser.Feed(chunk, chunk.Length);
        return frames;
    }
}
