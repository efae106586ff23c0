namespace OnboardDecoder.Tests;

public class OrbitSoakTests
{
    private const int Day = 843_750;
    private const int Period = 1000;
    private const int FlushSlots = 100;

    // The board is by turns quick enough, a little too slow and far too slow, for ten minutes at a time.
    private const int SlotsAtOneSpeed = 5_860;
    private static readonly double[] Slownesses = [0.7, 1.4, 0.9, 3];

    [Fact]
    public void ADayInOrbitWithRandomFaultsAndSheddingKeepsMemoryFlatAndAccountsForEveryLoss()
    {
        Pass pass = StandardPasses.Orbit(2, bothRates: true, Period);
        ushort[][] rows = [.. Enumerable.Range(0, Period).Select(pass.RowOrBlank)];
        ushort[] jam = [.. Enumerable.Repeat(ushort.MaxValue, rows[0].Length)];
        var board = new FaultyBoard(pass.Settings);
        List<Frame> frames = [];
        board.OnPacket = packet => frames.AddRange((packet as Detections)?.Frames ?? []);

        var faults = new RandomFaults(board, Day - 200);
        long allocatedWhenHealthy = 0;
        int missedWhenHealthy = 0;
        for (int slot = 0; slot < Day + FlushSlots; slot++)
        {
            board.Slowness = slot < Day ? Slownesses[slot / SlotsAtOneSpeed % Slownesses.Length] : Slownesses[0];
            faults.BeforeSlot(slot);
            long allocatedBefore = board.AllocatedInSteps;
            int missedBefore = board[Counter.SlotsMissed];
            ushort[] row = faults.IsJamming ? jam : rows[slot % Period];
            board.Slot(slot < Day ? row : null);

            // The runtime makes an object for each exception, and the emulator makes a FIFO at each start.
            if (slot > faults.Ends + 2 * pass.Settings.Window && slot > Period)
            {
                allocatedWhenHealthy += board.AllocatedInSteps - allocatedBefore;
                missedWhenHealthy += board[Counter.SlotsMissed] - missedBefore;
            }
        }

        Assert.Equal((0, 0), (allocatedWhenHealthy, missedWhenHealthy));
        Assert.Equal(Day + FlushSlots, board[Counter.Slots] + board[Counter.SlotsMissed]);
        Assert.Equal(board[Counter.Detections], frames.Count + board[Counter.DetectionsDropped]);
        Assert.Equal(board[Counter.PacketsDropped], board.Parser.Lost);
        Assert.Equal((faults.Flips.Count, 0), (board[Counter.TableRepairs], board[Counter.DecoderFaults]));
        Assert.Equal(0, board[Counter.EffortGivenUp]);
        Assert.All(
            RandomFaults.Counted.Concat([Counter.SlotsShed, Counter.SequencesSkipped, Counter.CandidatesExpired]),
            counter => Assert.True(board[counter] > 20, $"{counter} was hardly exercised.")
        );

        // The last hours must be as good as the first.
        double firstHours = RealFrames(frames.Where(frame => frame.Slot < Day / 3), pass);
        double lastHours = RealFrames(frames.Where(frame => frame.Slot >= 2 * Day / 3), pass);
        Assert.InRange(lastHours / firstHours, 0.95, 1.05);
        Assert.InRange(RealFrames(frames, pass), 0.92 * frames.Count, frames.Count);
        Assert.InRange(frames.Count, 0.55 * pass.Truth.Count * Day / Period, int.MaxValue);
    }

    private static int RealFrames(IEnumerable<Frame> frames, Pass pass) =>
        frames
            .GroupBy(frame => frame.Slot / Period, frame => frame with { Slot = frame.Slot % Period })
            .Sum(round => Score.Of(round, pass.Truth, 1).TruePositives);
}
