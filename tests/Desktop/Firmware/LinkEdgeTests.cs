namespace OnboardDecoder.Tests;

/// <summary>The deframer on each kind of damage, and the transmit queue at the edges of its room.</summary>
public class LinkEdgeTests
{
    private const int MaxWords = 8;
    private const int QueueBytes = 1024;

    private static readonly ushort[] SoundPacket = PlainLink.Packet(0x100, 1, 0, [0x1234, 0x56C0]);
    private static readonly byte[] Sound = PlainLink.Frame(SoundPacket);

    private static readonly Dictionary<string, byte[]> BadFrames = new()
    {
        ["another KISS command"] = [0xC0, 0x01, .. Sound[2..]],
        ["an unknown escape"] = [.. Sound[..2], 0xDB, 0x01, .. Sound[3..]],
        ["an unknown escape for an escape byte"] = WithUnknownEscapes(1),
        ["an escape at the end"] = [.. Sound[..^1], 0xDB, 0xC0],
        ["two unknown escapes"] = WithUnknownEscapes(2),
        ["an escaped command byte that is unknown"] = [0xC0, 0xDB, 0x01, .. Sound[2..]],
        ["an escape alone"] = [0xC0, 0xDB, 0xC0],
        ["a command byte alone"] = [0xC0, 0x00, 0xC0],
        ["half a word"] = [0xC0, 0x00, 0x01, 0xC0],
        ["a byte too many"] = [.. Sound[..^1], 0x00, 0xC0],
        ["an odd length that is declared"] = [.. Framed(0x100, 0xC000, 4, 0x100)[..^1], 0x00, 0xC0],
        ["a wrong length"] = Framed(0x100, 0xC000, 5, 0x100),
        ["no subject"] = Framed(0x100, 0xC000, 1),
        ["a word more than the buffer"] = PlainLink.Frame(PlainLink.Packet(0x100, 1, 0, [1, 2, 3, 4])),
        ["bytes after a full buffer"] =
        [
            .. PlainLink.Frame(PlainLink.Packet(0x100, 1, 0, [1, 2, 3]))[..^1],
            0x00,
            0xC0,
        ],
    };

    private readonly Counters _counters = new();
    private readonly VirtualLink _link = new();
    private readonly PacketQueue _queue;

    public LinkEdgeTests() =>
        _queue = new PacketQueue(_link, new MemoryPlan { QueueBytes = QueueBytes }, new Crc16(), _counters);

    public static TheoryData<string> Damages => [.. BadFrames.Keys];

    [Theory]
    [MemberData(nameof(Damages))]
    public void ABadFrameIsOneFramingErrorAndTheNextPacketIsRead(string damage)
    {
        // KISS lets one frame end serve two frames, so a deframer that swallows it loses the second too.
        Assert.Equal([SoundPacket], Deframe([.. BadFrames[damage], .. Sound[1..]]));
        Assert.Equal((1, 0), (_counters.Read(Counter.FramingErrors), _counters.Read(Counter.CrcErrors)));
    }

    [Fact]
    public void AWrongCrcIsCountedApartAndEmptyFramesAreNoErrors()
    {
        ushort[] changed = [.. SoundPacket];
        changed[Packets.Body]++;
        Assert.Equal([SoundPacket], Deframe([0xC0, 0xC0, .. PlainLink.Frame(changed), 0xC0, .. Sound]));
        Assert.Equal((0, 1), (_counters.Read(Counter.FramingErrors), _counters.Read(Counter.CrcErrors)));
    }

    [Fact]
    public void ThirtyTwoBitsTravelWithTheirHighHalfFirst()
    {
        ushort[] words = new ushort[3];
        Packets.WriteInt(words, 1, -0x1234_5678);
        Assert.Equal([0, 0xEDCB, 0xA988], words);
        Assert.Equal(-0x1234_5678, Packets.ReadInt(words, 1));
    }

    [Fact]
    public void TheWorstFrameHasEveryByteEscaped()
    {
        ushort[] specialWords = [0xC0DB, 0xDBC0, 0xC0C0, 0xDBDB, 0xC0DB];
        Assert.Equal(PlainLink.Frame(specialWords).Length, Packets.WorstFrameBytes(specialWords.Length - 1));
    }

    [Theory]
    [InlineData(0, 0, false)]
    [InlineData(0, -1, true)]
    [InlineData(3, PacketQueue.ReservedBytes, false)]
    [InlineData(3, PacketQueue.ReservedBytes - 1, true)]
    public void APacketNeedsRoomForItsWorstFrameAndDetectionsLeaveTheReserve(
        int detections,
        int spareBytes,
        bool isDropped
    )
    {
        int bytes = Packets.WorstFrameBytes(Packets.Body) + spareBytes;
        var queue = new PacketQueue(_link, new MemoryPlan { QueueBytes = bytes }, new Crc16(), _counters);
        queue.Send(Apid.Matches, 0, new ushort[MaxWords], Packets.Body, detections);
        Assert.Equal(isDropped, queue.IsEmpty);
        Assert.Equal(isDropped ? 1 : 0, _counters.Read(Counter.PacketsDropped));
        Assert.Equal(isDropped ? detections : 0, _counters.Read(Counter.DetectionsDropped));
    }

    [Fact]
    public void EachApidCountsItsOwnPacketsAndADroppedOneLeavesAGap()
    {
        SendEmpty(Apid.Matches);
        SendEmpty(Apid.Settings);
        _queue.Send(Apid.Matches, 0, new ushort[QueueBytes + 1], QueueBytes, detections: 1);
        SendEmpty(Apid.Matches);
        _queue.IsMuted = true;
        SendEmpty(Apid.Settings);
        _queue.IsMuted = false;
        SendEmpty(Apid.Settings);

        Assert.True(_queue.Flush());
        Assert.Equal(
            [
                .. Empty(Apid.Matches, 0),
                .. Empty(Apid.Settings, 0),
                .. Empty(Apid.Matches, 2),
                .. Empty(Apid.Settings, 1),
            ],
            Drained()
        );
    }

    [Fact]
    public void WhatTheLinkDoesNotTakeIsOfferedAgainAndAStallIsCounted()
    {
        Assert.True(_queue.Flush());
        SendEmpty(Apid.Reply);
        _link.BytesPerWrite = 0;
        Assert.False(_queue.Flush());
        _link.BytesPerWrite = 5;
        Assert.True(_queue.Flush());
        _link.BytesPerWrite = QueueBytes;
        Assert.True(_queue.Flush());

        Assert.True(_queue.IsEmpty);
        Assert.Equal(Empty(Apid.Reply, 0), Drained());
        Assert.Equal(1, _counters.Read(Counter.LinkStalls));
    }

    [Fact]
    public void AWriteThatThrowsIsCountedAndIsNoProgress()
    {
        var board = new FaultyBoard(new DecoderSettings { Fragments = 10 }) { LinkThrows = true };
        var queue = new PacketQueue(board, new MemoryPlan(), new Crc16(), _counters);
        queue.Send(Apid.Reply, 0, new ushort[MaxWords], Packets.Body, detections: 0);
        Assert.False(queue.Flush());
        Assert.False(queue.IsEmpty);
        Assert.Equal(1, _counters.Read(Counter.LinkErrors));
    }

    private static byte[] Framed(params ushort[] words) => PlainLink.Frame(PlainLink.WithCrc(words));

    private static byte[] Empty(Apid apid, int count) => PlainLink.Frame(PlainLink.Packet((int)apid, count, 0, []));

    /// <summary>A frame whose CRC would hold, if any unknown escape were taken for an escaped escape.</summary>
    private static byte[] WithUnknownEscapes(int count)
    {
        byte[] frame = PlainLink.Frame(PlainLink.Packet(0x100, 1, 0, [0xDBDB]));
        for (int escape = 0; escape < count; escape++)
            frame[Array.IndexOf(frame, (byte)0xDD)] = 0xDE;
        return frame;
    }

    private void SendEmpty(Apid apid) => _queue.Send(apid, 0, new ushort[MaxWords], Packets.Body, detections: 0);

    private List<byte> Drained()
    {
        List<byte> sent = [];
        _link.Drain((bytes, count) => sent.AddRange(bytes.Take(count)));
        return sent;
    }

    private List<ushort[]> Deframe(byte[] bytes) => new Deframer(MaxWords, new Crc16(), _counters).PacketsIn(bytes);
}
