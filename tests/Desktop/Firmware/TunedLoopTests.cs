using System.Numerics;

namespace OnboardDecoder.Tests;

/// <summary>
/// Each tuned loop must equal a plain twin. The twins of the scan, the gate and the cover counts are in MatcherTests,
/// ScreenTests and PruneTests.
/// </summary>
public class TunedLoopTests
{
    private const int LongestBody = 30;

    // The special bytes of KISS, with their neighbours and stand-ins.
    private static readonly byte[] AwkwardBytes = [0x00, 0xBF, 0xC0, 0xC1, 0xDA, 0xDB, 0xDC, 0xDD, 0xFF];

    private readonly Random _random = new(1);
    private readonly Crc16 _crc = new();

    [Fact]
    public void ThePlainCrcGivesTheCheckValueOfCcittFalse() =>
        Assert.Equal(0x29B1, PlainLink.Crc("123456789"u8.ToArray()));

    [Fact]
    public void TheCrcEqualsThePlainOneOverAnyRange()
    {
        ushort[] words = RandomWords(20);
        for (int start = 0; start < words.Length; start++)
        {
            for (int end = start + 1; end <= words.Length; end++)
                Assert.Equal(PlainLink.Crc(PlainLink.BigEndian(words[start..end])), _crc.Compute(words, start, end));
        }
    }

    [Fact]
    public void TheFramerEqualsThePlainOneAndWritesNothingElse()
    {
        for (int length = 0; length <= LongestBody; length++)
        {
            ushort[] body = AwkwardWords(length);
            int count = _random.Next(Packets.CountMask + 1);
            byte[] expected = PlainLink.Frame(PlainLink.Packet(0x103, count, 0xDB, body));

            int position = _random.Next(5);
            int end = Packets.Body + length;
            ushort[] packet = [.. new ushort[Packets.Body], .. body, 0];
            byte[] output = new byte[position + Packets.WorstFrameBytes(end)];
            int after = PacketFramer.Frame(_crc, 0x103, count, 0xDB, packet, end, output, position);

            Assert.Equal(position + expected.Length, after);
            Assert.Equal([.. new byte[position], .. expected, .. new byte[output.Length - after]], output);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(10_000)]
    public void TheDeframerUndoesThePlainFramerInChunksOfAnySize(int chunkBytes)
    {
        List<ushort[]> sent = [];
        for (int length = 0; length <= LongestBody; length++)
            sent.Add(PlainLink.Packet(0x100, length, 0, AwkwardWords(length)));

        var deframer = new Deframer(sent[^1].Length, _crc, new Counters());
        List<ushort[]> found = [];
        foreach (byte[] chunk in sent.SelectMany(PlainLink.Frame).Chunk(chunkBytes))
            found.AddRange(deframer.PacketsIn(chunk));
        Assert.Equal(sent, found);
    }

    /// <summary>
    /// The first two cases fill from bytes, the next two from pairs of bytes, and the rest from bits.
    /// </summary>
    [Theory]
    [InlineData(DataRate.DR8, 10, 8, 0)]
    [InlineData(DataRate.DR10, 30, 8, 0)]
    [InlineData(DataRate.DR8, 0, 8, 4)]
    [InlineData(DataRate.DR10, 0, 8, 44)]
    [InlineData(DataRate.DR8, 10, 3, 0)]
    [InlineData(DataRate.DR8, 0, 2, 9)]
    [InlineData(DataRate.DR5, 10, 8, 0)]
    [InlineData(DataRate.DR5, 0, 8, 6)]
    [InlineData(DataRate.DR5, 0, 8, 44)]
    public void EveryFillOfTheRingPutsEachFlagInItsLane(DataRate rate, int fragments, int depth, int guard)
    {
        var settings = new DecoderSettings
        {
            DataRate = rate,
            Fragments = fragments,
            Depth = depth,
            Guard = guard,
        };
        var ring = new LaneRing(new MemoryPlan().Include(settings));
        ring.Configure(settings);
        int rows = LaneRing.RowsFor(settings);
        List<ushort[]> records = [];
        for (int slot = 0; slot < 2 * rows + depth; slot++)
        {
            records.Add(RandomWords(LaneRing.PaddedRecordWords(settings.Columns)));
            ring.Push(records[slot]);
        }

        for (int row = 0; row < rows; row++)
        {
            int newestSlot = records.Count - rows + row;
            for (int position = 0; position < LaneRing.UsedWords(settings); position++)
                Assert.Equal(PlainLanes(records, newestSlot, position, settings), ring.Rows[row][position]);
        }
    }

    [Fact]
    public void TheHistoryHoldsEachFlagAndCountsTheBusyOnes()
    {
        DecoderSettings settings = DecoderSettings.ForAir(DataRate.DR8);
        var history = new AirHistory(settings.Columns);
        history.Configure(settings);

        // No column can count as steady before it has had the time to make a run.
        for (int tick = 1; tick < SteadySignals.RunSlots; tick++)
        {
            ushort[] record = RandomWords(SlotRecord.Words(settings.Columns));
            history.Push(tick, record);
            int busyCells = 0;
            for (int column = 0; column < settings.Columns; column++)
            {
                const int Both = AirHistory.Busy | AirHistory.Unexplained;
                bool isBusy = IsBusy(record, column);
                Assert.Equal(isBusy ? Both : 0, history.At(tick, AirHistory.Margin + column) & Both);
                busyCells += isBusy ? 1 : 0;
            }

            Assert.Equal(busyCells * AirHistory.Levels / DataRate.DR8.Columns(), history.Level[tick]);
        }
    }

    [Fact]
    public void LanesAreCountedAndNumberedAsTheProcessorDoes()
    {
        byte[] indices = Lanes.NewIndexTable();
        for (int lane = 0; lane < Lanes.PerWord; lane++)
        {
            ulong some = (ulong)_random.NextInt64() << lane;
            Assert.Equal(BitOperations.PopCount(some), Lanes.Count(some));
            Assert.Equal(lane + 1, Lanes.Count(Lanes.Lowest(lane + 1)));
            Assert.Equal(lane, indices[(1UL << lane) % Lanes.IndexModulus]);
        }
    }

    [Theory]
    [InlineData(30, 32)]
    [InlineData(36, 40)]
    [InlineData(0, 40)]
    public void BothChecksOfTheHopTableFindAnyFlippedBitThatIsGuarded(int fragments, int guardedBytes)
    {
        const int Sequence = 5;
        var settings = new DecoderSettings { Fragments = fragments };
        var counters = new Counters();
        var table = new HopTable(new MemoryPlan().Include(settings), counters);
        table.Configure(settings);
        table.Build(settings.Sequences);
        byte[] hops = table.Hops(Sequence);
        byte[] sound = [.. hops];
        for (int bit = 0; bit < 8 * guardedBytes; bit++)
        {
            hops[bit / 8] ^= (byte)(1 << bit % 8);
            Assert.False(table.Verify(Sequence));
            hops[bit / 8] ^= (byte)(1 << bit % 8);
            Assert.Equal(Sequence, table.Repair(Sequence - 1, Sequence));
            Assert.Equal(sound, hops);
        }

        Assert.True(table.Verify(Sequence));
        Assert.Equal(-1, table.Repair(0, settings.Sequences - 1));
        Assert.Equal(2 * 8 * guardedBytes, counters.Read(Counter.TableRepairs));
    }

    /// <summary>One word of the ring, a flag at a time.</summary>
    private static ulong PlainLanes(List<ushort[]> records, int newestSlot, int position, DecoderSettings settings)
    {
        ulong lanes = 0;
        for (int age = 0; age < settings.BatchDepth; age++)
        {
            for (int offset = 0; offset < settings.LanesPerSlot; offset++)
            {
                int column = position * settings.Grids + offset;
                if (IsBusy(records[newestSlot - age], column))
                    lanes |= 1UL << (age * settings.LanesPerSlot + offset);
            }
        }

        return lanes;
    }

    private static bool IsBusy(ushort[] record, int column) =>
        (record[SlotRecord.Flags + column / 16] & (1 << column % 16)) != 0;

    private ushort[] RandomWords(int count) => [.. Enumerable.Range(0, count).Select(_ => (ushort)_random.Next())];

    private ushort[] AwkwardWords(int count) =>
        [.. Enumerable.Range(0, count).Select(_ => (ushort)(AwkwardByte() << 8 | AwkwardByte()))];

    private byte AwkwardByte() => AwkwardBytes[_random.Next(AwkwardBytes.Length)];
}
