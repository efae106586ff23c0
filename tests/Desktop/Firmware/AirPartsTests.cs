using CsCheck;

namespace OnboardDecoder.Tests;

/// <summary>
/// The parts of the real-air search, each by itself. A whole pass forgives small faults in any of them.
/// </summary>
public class AirPartsTests
{
    private const int Sequence = 100;
    private const int Start = 20;
    private const int Guard = 44;
    private const int Offset = AirHistory.Margin + Guard + 2;

    private readonly DecoderSettings _settings = new()
    {
        Guard = Guard,
        MaxDrift = 300,
        MissPercent = 15,
    };
    private readonly HopTable _table;
    private readonly AirHistory _history;
    private readonly FlagMatrix _flags;

    public AirPartsTests()
    {
        _table = new HopTable(new MemoryPlan().Include(_settings), new Counters());
        _table.Configure(_settings);
        _table.Build(_settings.Sequences);
        _history = new AirHistory(_settings.Columns);
        _flags = new FlagMatrix(64, _settings.Columns);
    }

    [Fact]
    public void EvidenceIsALogarithmAndItsPercentTheChanceThatGoesWithIt()
    {
        Property.ForAll(Gen.Select(Gen.Int[1, 1 << 29], Gen.Int[1, 2000]), 300, test =>
        {
            (int large, int small) = test;
            Assert.Equal(Evidence.Nat * Math.Log((double)large / small), Evidence.OfRatio(large, small), 0.55);
            Assert.Equal(Evidence.Nat * Math.Log((double)small / large), Evidence.OfRatio(small, large), 0.55);
        });
        for (int evidence = -200; evidence <= 200; evidence++)
        {
            double percent = 100 / (1 + Math.Exp(-(double)evidence / Evidence.Nat));
            Assert.Equal(Math.Min(99, percent), Evidence.ToPercent(evidence), 0.65);
        }
    }

    [Fact]
    public void TwinsBehaveAsASetOfPlaces()
    {
        Gen<(int Slots, int Columns)> place = Gen.Select(Gen.Int[-1, 1], Gen.Int[-3, 3]);
        Property.ForAll(Gen.Select(place.Array[0, 4], place, Gen.Int[-2, 2], Gen.Int[-4, 4]), 400, test =>
        {
            var (others, leader, slots, columns) = test;
            (int Slots, int Columns)[] places = [(0, 0), .. others];
            static bool IsOnMap((int Slots, int Columns) at) => Math.Abs(at.Slots) <= 1 && Math.Abs(at.Columns) <= 3;
            static int SetOf(IEnumerable<(int Slots, int Columns)> all) =>
                all.Where(IsOnMap).Aggregate(Twins.Leader, (set, at) => set | Twins.At(at.Slots, at.Columns));

            int twins = SetOf(places);
            Assert.Equal(places.Any(at => at.Slots != 0), Twins.SpanSlots(twins));
            Assert.Equal(places.Any(at => at.Columns != 0), Twins.SpanColumns(twins));
            bool adjoins = IsOnMap((slots, columns)) && places.Any(at => Math.Abs(at.Columns - columns) <= 1);
            Assert.Equal(adjoins, Twins.Adjoin(twins, slots, columns));
            int moved = SetOf(places.Select(at => (at.Slots - leader.Slots, at.Columns - leader.Columns)));
            Assert.Equal(moved, Twins.LedFrom(twins, leader.Slots, leader.Columns));
        });
    }

    [Fact]
    public void TurnsComeInOrderOfTimeAndThenOfStrengthEvenAsTheTickWraps() =>
        Property.ForAll(Gen.Select(Gen.Int[0, 9], Gen.Int[1, 500]).Array[1, 40], 100, turns =>
        {
            const int First = int.MaxValue - 4;
            var queue = new TurnQueue(turns.Length);
            foreach ((int entry, (int wait, int evidence)) in turns.Index())
                queue.Add(entry, unchecked(First + wait), evidence);

            foreach (var expected in turns.Index().OrderBy(turn => (turn.Item.Item1, -turn.Item.Item2, turn.Index)))
            {
                int tick = unchecked(First + expected.Item.Item1);
                Assert.Equal((false, true), (queue.IsDue(tick - 1), queue.IsDue(tick)));
                Assert.Equal(expected.Index, queue.TakeNext());
            }

            Assert.False(queue.IsDue(First));
        });

    [Fact]
    public void AKnownFrameIsTheTwinThatCountsAndEntriesAreUsedAgain()
    {
        var waiting = new WaitingTracks(capacity: 3, sequences: 384, new Allowance());
        int known = waiting.Add(TrackAt(column: Offset + 1), WaitingTracks.Known);
        int older = waiting.Add(TrackAt(column: Offset), 50);
        int newer = waiting.Add(TrackAt(column: Offset - 1), 60);
        Assert.True(waiting.IsFull);
        Assert.Equal(known, waiting.FindTwin(TrackAt(Offset)));

        waiting.Remove(known);
        Assert.Equal(newer, waiting.FindTwin(TrackAt(Offset)));
        waiting.Remove(newer);
        Assert.Equal(older, waiting.FindTwin(TrackAt(Offset)));
        Assert.Equal(WaitingTracks.None, waiting.FindTwin(TrackAt(Offset + 2)));
        Assert.Equal([newer, known], new[] { waiting.Add(TrackAt(Offset), 1), waiting.Add(TrackAt(Offset), 1) });
        Assert.True(waiting.IsFull);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AnAcceptedFrameExplainsItsOwnCellsAndNoOthers(bool hasThirdHeader)
    {
        // Every cell is made busy and unexplained by hand, because so many flags would be taken for interference.
        Load();
        Array.Fill(_history.Cells, ~0);
        Track track = TrackAt(Offset);
        track.Steps = 1L << 4;
        track.HasThirdHeader = hasThirdHeader;
        track.Twins |= Twins.At(1, 0) | Twins.At(0, 3);
        var explainer = new Explainer(_history, _table, new Allowance());
        explainer.Configure(_settings);
        explainer.Explain(track);

        HashSet<(int, int)> expected = [];
        foreach ((int slots, int columns) in new[] { (0, 0), (1, 0), (0, 3) })
        {
            void Add(int hop, int slot, int higher) =>
                expected.Add((Start + slots + slot, ColumnOf(hop) + columns + higher));
            for (int fragment = 0; fragment < track.Fragments; fragment++)
                Add(fragment, fragment, fragment >= 4 ? -1 : 0);
            for (int slot = 0; slot < 3; slot++)
            {
                Add(HopTable.LastHeader, slot - 3, 0);
                Add(HopTable.SecondHeader, slot - 5, 0);
                Add(HopTable.SecondHeader, slot - 5, 1);
                if (hasThirdHeader)
                    Add(HopTable.ThirdHeader, slot - 7, 0);
            }
        }

        IEnumerable<(int, int)> explained =
            from slot in Enumerable.Range(0, 64)
            from column in Enumerable.Range(AirHistory.Margin, _settings.Columns)
            where (_history.At(slot, column) & (AirHistory.Busy | AirHistory.Unexplained)) == AirHistory.Busy
            select (slot, column);
        Assert.Equal(expected.Order(), explained);
    }

    [Fact]
    public void TheTwinIsChosenOnWhichTheSecondHeaderIsCentred()
    {
        foreach ((int slots, int columns) in new[] { (-1, -3), (-1, 0), (0, -1), (0, 0), (0, 2), (1, 1), (1, 3) })
        {
            var parts = new AirPartsTests();
            foreach (int slot in new[] { -5, -4, -3 })
            {
                parts.Light(HopTable.SecondHeader, slot + slots, columns);
                parts.Light(HopTable.SecondHeader, slot + slots, columns + 1);
            }

            parts.Load();
            Track track = TrackAt(Offset);
            track.Twins = Twins.Row | Twins.Row << Twins.RowStride | Twins.Row << 2 * Twins.RowStride;
            var centring = new Centring(parts._history, parts._table);
            centring.Configure(_settings);
            centring.MoveToBestTwin(track);
            Assert.Equal((Start + slots, Offset + columns), (track.Start, track.Column));
        }
    }

    [Theory]
    [InlineData(30, 0, 0, -40, -10)]
    [InlineData(30, 0, 15, -240, -215)]
    [InlineData(30, 10, 20, -300, -300)]
    [InlineData(4, 0, 0, -150, -145)]
    public void DriftFollowsTheStepsWithinItsRangeAndLeansToItsMiddleOnAShortFrame(
        int fragments,
        int firstStep,
        int secondStep,
        int least,
        int most
    )
    {
        Track track = WeighedFrame(fragments, firstStep, secondStep, out _);
        Assert.Equal(fragments < 8 ? 8 : fragments, track.Fragments);
        Assert.Equal(((1L << firstStep) | (1L << secondStep)) & ~1L, track.Steps);

        track.Fragments = fragments;
        var meter = new DriftMeter(_history, _table);
        meter.Configure(_settings);
        Assert.InRange(meter.Measure(track), least, most);
    }

    [Theory]
    [InlineData(0, 300, 37)]
    [InlineData(1, 300, 29)]
    [InlineData(1, 0, -54)]
    [InlineData(-1, 300, -54)]
    public void DriftMayHavePutTheThirdHeaderAColumnHigherAtACost(int higher, int maxDrift, int evidence)
    {
        _settings.MaxDrift = maxDrift;
        Light(HopTable.ThirdHeader, -6, higher);
        Light(HopTable.ThirdHeader, -5, higher);
        Load();

        var weigher = new HeaderWeigher(_history);
        weigher.Configure(_settings);
        int ofTwoBusyCells = _history.WorthByLevel[0] * 3 / 2;
        int ofTwoFreeCells = -2 * _history.CostByLevel[0];
        Assert.Equal((37, -54), (ofTwoBusyCells, ofTwoFreeCells));
        Track track = TrackAt(Offset);
        track.HasThirdHeader = true;
        int ofAllThree = 2 * ofTwoFreeCells + evidence;
        Assert.Equal(ofAllThree, weigher.Weigh(track, _table.Hops(Sequence), needed: ofAllThree));
        int outOfReach = 2 * ofTwoFreeCells + ofTwoBusyCells + 1;
        Assert.Equal(TrackWeigher.NoFrame, weigher.Weigh(track, _table.Hops(Sequence), outOfReach));
    }

    [Theory]
    [InlineData(6, TrackWeigher.NoFrame)]
    [InlineData(7, -Evidence.Nat)]
    [InlineData(8, 0)]
    [InlineData(33, 0)]
    public void EachFragmentAddsItsWorthAndOnlyTheLastOfTheShortestFrameMayGoUnseen(int fragments, int cost)
    {
        _settings.IgnoreHeaders = true;
        Track track = WeighedFrame(fragments, firstStep: 0, secondStep: 0, out int evidence);

        var odds = new Odds();
        int worth = _history.WorthByLevel[0];
        Assert.Equal(cost == TrackWeigher.NoFrame ? cost : fragments * worth + odds.Bonus(worth) + cost, evidence);
        Assert.Equal(Math.Max(8, fragments), track.Fragments);
    }

    [Fact]
    public void ABlankSlotLeavesNothingOfTheSlotWhoseRowItTakes()
    {
        Light(hop: 0, slot: 0, higher: 0);
        Light(hop: 1, slot: 1, higher: 0);
        Load();
        _history.Push(Start + 64, null);

        ushort[] record = new ushort[SlotRecord.Words(_settings.Columns)];
        _history.Recall(Start + 64, record);
        Assert.All(record, word => Assert.Equal(0, word));
        Assert.Equal(0, _history.At(Start + 64, ColumnOf(0)) & AirHistory.Busy);
        Assert.Equal(AirHistory.Busy, _history.At(Start + 1, ColumnOf(1)) & AirHistory.Busy);
    }

    [Fact]
    public void LostAndSkippedSlotsMakeTheSearchDoubtfulForAWhile()
    {
        var odds = new Odds();
        odds.Configure(_settings);
        int trusting = odds.Bonus(16);
        int DoubtInNextSlot()
        {
            odds.BeginSlot();
            return trusting - odds.Bonus(16);
        }

        odds.NoteLoss();
        int[] doubts = [.. Enumerable.Range(0, 100).Select(_ => DoubtInNextSlot())];
        Assert.Equal(_settings.LongestFrame + _settings.Window, doubts.Count(doubt => doubt == 4 * Evidence.Nat));
        Assert.Equal(0, doubts[^1]);

        for (int slot = 0; slot < 100; slot++)
        {
            odds.NoteSkipped(50);
            odds.BeginSlot();
        }

        Assert.InRange(DoubtInNextSlot(), 14, 16);
    }

    private static Track TrackAt(int column) =>
        new()
        {
            Sequence = Sequence,
            Start = Start,
            Column = column,
            Fragments = 10,
            Twins = Twins.Leader,
        };

    private int ColumnOf(int hop) => _table.Hops(Sequence)[hop] * _settings.Grids + Offset;

    private void Light(int hop, int slot, int higher) =>
        _flags[Start + slot, ColumnOf(hop) + higher - AirHistory.Margin] = true;

    private void Load()
    {
        _history.Configure(_settings);
        for (int slot = 0; slot < _flags.Slots; slot++)
            _history.Push(slot, [.. new ushort[SlotRecord.Flags], .. _flags.Row(slot)]);
    }

    /// <summary>A frame that falls a column at each of two fragments, of which 0 stands for none.</summary>
    private Track WeighedFrame(int fragments, int firstStep, int secondStep, out int evidence)
    {
        int StepsBy(int fragment) => new[] { firstStep, secondStep }.Count(step => step != 0 && step <= fragment);
        for (int fragment = 0; fragment < fragments; fragment++)
            Light(fragment, fragment, -StepsBy(fragment));
        Load();

        var odds = new Odds();
        odds.Configure(_settings);
        var weigher = new TrackWeigher(_history, _table, odds, new Allowance());
        weigher.Configure(_settings);
        Track track = TrackAt(Offset);
        evidence = weigher.Weigh(track, TrackWeigher.NoFrame, _settings.LongestFrame);
        return track;
    }
}
