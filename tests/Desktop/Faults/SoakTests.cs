using System.Collections;
using OnboardDecoder.Benchmarks;

namespace OnboardDecoder.Tests;

public class SoakTests
{
    private const int Day = 843_750;
    private const int Period = 1000;

    [Fact]
    public void ADayOfRandomFaultsKeepsMemoryFlatAndAccountsForEveryLoss()
    {
        var settings = new DecoderSettings { Fragments = 30, RejectJammed = true };
        Pass pass = SlottedTraffic.AtOccupancy(new Random(1), settings, Period, 0.15);
        ushort[][] rows = [.. Enumerable.Range(0, Period).Select(slot => pass.Matrix.Row(slot).ToArray())];
        ushort[] jam = [.. Enumerable.Repeat(ushort.MaxValue, 18)];
        Dictionary<Frame, int> expected = new PlainSearch(pass)
            .Run(true)
            .Index()
            .ToDictionary(frame => frame.Item, frame => frame.Index);
        BitArray received = new(expected.Count * (Day / Period + 1)),
            usable = new(Day + 100),
            jammed = new(Day + 100);
        int invented = 0,
            arrived = 0;

        var board = new FaultyBoard(settings) { OnDelivered = slot => usable[(int)slot] = !jammed[(int)slot] };
        board.OnPacket = packet =>
        {
            foreach (Frame frame in (packet as Detections)?.Frames ?? [])
            {
                int bit = expected.TryGetValue(frame with { Slot = frame.Slot % Period }, out int index)
                    ? (int)(frame.Slot / Period) * expected.Count + index
                    : -1;
                invented += bit < 0 || received[bit] ? 1 : 0;
                received[Math.Max(bit, 0)] = true;
                arrived++;
            }
        };

        var faults = new RandomFaults(board, Day - 200);
        long allocatedWhenHealthy = 0;
        for (int slot = 0; slot < Day + 100; slot++)
        {
            faults.BeforeSlot(slot);
            jammed[slot] = faults.IsJamming;
            long before = board.AllocatedInSteps;
            board.Slot(
                slot >= Day ? null
                : jammed[slot] ? jam
                : rows[slot % Period]
            );

            // The runtime makes an object for each exception, and the emulator makes a FIFO at each start.
            allocatedWhenHealthy +=
                slot > faults.Ends + settings.Window && slot > Period ? board.AllocatedInSteps - before : 0;
        }

        int lostOnGoodSlots = 0,
            lostToFlips = 0;
        for (int start = 0; start < Day; start += Period)
        {
            foreach ((Frame frame, int index) in expected)
            {
                int first = start + (int)frame.Slot;
                if (
                    received[start / Period * expected.Count + index]
                    || first + 30 > Day
                    || !Enumerable.Range(first, 30).All(slot => usable[slot])
                )
                {
                    continue;
                }

                lostOnGoodSlots++;
                lostToFlips += faults.Flips.Any(flip =>
                    flip.Sequence == frame.Sequence && Math.Abs(flip.Slot - first) < 2 * settings.Window
                )
                    ? 1
                    : 0;
            }
        }

        Assert.Equal(0, allocatedWhenHealthy);
        Assert.Equal(0, invented);
        Assert.Equal(Day + 100, board[Counter.Slots] + board[Counter.SlotsMissed]);
        Assert.Equal(board[Counter.Detections], arrived + board[Counter.DetectionsDropped]);
        Assert.InRange(board[Counter.DetectionsDropped], lostOnGoodSlots - lostToFlips, lostOnGoodSlots);
        Assert.Equal(board[Counter.PacketsDropped], board.Parser.Lost);
        Assert.Equal(faults.Flips.Count, board[Counter.TableRepairs]);
        Assert.Equal(0, board[Counter.DecoderFaults]);
        Assert.True(board.Parser.Packets > 3 * (Packets.CountMask + 1), "The packet count did not wrap.");
        Assert.All(RandomFaults.Counted, counter =>
            Assert.True(board[counter] > 20, $"{counter} was hardly exercised.")
        );
    }
}
