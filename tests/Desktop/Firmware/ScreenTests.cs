using CsCheck;

namespace OnboardDecoder.Tests;

/// <summary>Holds real air's tuned screen against the same rules written plainly, one guess at a time.</summary>
public class ScreenTests
{
    private const int Slots = 28;

    [Fact]
    public void TheTunedScreenPassesTheSameGuessesAsThePlainOne()
    {
        var cases = Gen.Select(
            Gen.OneOfConst(DataRate.DR8, DataRate.DR8, DataRate.DR9, DataRate.DR10, DataRate.DR6),
            Gen.OneOfConst(0, 4, 12, 44, 70),
            Gen.OneOfConst(1, 3, 8),
            Gen.Bool,
            Gen.Bool,
            Gen.Int
        );
        Property.ForAll(cases, 40, test =>
        {
            var (rate, guard, depth, bothRates, forgives, seed) = test;
            DecoderSettings settings = DecoderSettings.ForAir(rate);
            settings.Guard = guard;
            settings.Depth = depth;
            settings.HearsBothRates = bothRates && !rate.IsFast();
            var rules = new ScreenRules(null, null)
            {
                GateForgives = forgives,
                ConfirmationForgives = forgives || seed % 3 == 0,
                ForgivesOnlyOnce = forgives && seed % 3 == 0,
                SlowFragments = seed % 2 == 0 ? ScreenRules.SureSlowFragments : 10,
                FragmentsToBeBelieved = seed % 5 < 2 ? 4 : 5,
                FragmentsToOutweighAMiss = 7,
                Parts = ScreenRules.AllParts,
            };
            FlagMatrix matrix = Noise(settings.Columns, new Random(seed));

            List<Frame> plain = new PlainScreen(settings, rules, matrix).Passing();
            Assert.NotEmpty(plain);
            Assert.Equal(plain, TunedScreen(settings, rules, matrix).Where(IsWhollyInside).Order());
        });
    }

    [Fact]
    public void TheTurnQueueGivesTheEarliestTurnAndThenTheStrongestAcrossTheWrapOfTicks() =>
        Property.ForAll(Gen.Select(Gen.Int[0, 20], Gen.Int[1, 3000]).Array[1, 200], 100, entries =>
        {
            const int FirstTurn = int.MaxValue - 10;
            var queue = new TurnQueue(entries.Length);
            foreach ((int entry, (int wait, int evidence)) in entries.Index())
                queue.Add(entry, FirstTurn + wait, evidence);

            Assert.False(queue.IsDue(FirstTurn - 1));
            Assert.True(queue.IsDue(unchecked(FirstTurn + 20)));
            Assert.Equal(
                entries.OrderBy(entry => entry.Item1).ThenByDescending(entry => entry.Item2),
                entries.Select(_ => entries[queue.TakeNext()]).ToList()
            );
        });

    [Fact]
    public void InABusyChannelAFrameThatEndsWithTheGateNeedsATwin()
    {
        DecoderSettings settings = DecoderSettings.ForAir(DataRate.DR9);
        FlagMatrix matrix = Noise(settings.Columns, new Random(1));
        HashSet<Frame> Passing(int fragments, bool needsTwins)
        {
            var rules = new ScreenRules(null, null)
            {
                FragmentsToBeBelieved = fragments,
                ShortestNeedTwins = needsTwins,
                Parts = ScreenRules.AllParts,
            };
            return [.. TunedScreen(settings, rules, matrix)];
        }

        HashSet<Frame> all = Passing(4, needsTwins: false);
        HashSet<Frame> longer = Passing(5, needsTwins: false);
        HashSet<Frame> kept = Passing(4, needsTwins: true);
        bool HasTwin(Frame guess, int slots, int columns) =>
            all.Contains(guess with { Slot = guess.Slot + slots, Offset = guess.Offset + columns });
        bool IsAlone(Frame guess) =>
            guess.Offset is > 0 and < 15
            && !(HasTwin(guess, 0, 1) || HasTwin(guess, 0, -1) || HasTwin(guess, 1, 0) || HasTwin(guess, -1, 0));

        Frame[] loneAndShort = [.. all.Where(IsAlone).Except(longer)];
        Assert.NotEmpty(loneAndShort);
        Assert.Empty(loneAndShort.Intersect(kept));
        Assert.Subset(kept, longer.Union(all.Where(guess => HasTwin(guess, 0, 1))).ToHashSet());
    }

    private static bool IsWhollyInside(Frame guess) =>
        guess.Slot is >= AirRows.FirstFragment and <= Slots - AirRows.Fragments;

    private static FlagMatrix Noise(int columns, Random random)
    {
        var matrix = new FlagMatrix(Slots, columns);
        for (int cell = 0; cell < Slots * columns; cell++)
            matrix[cell / columns, cell % columns] = random.Next(100) < 62;
        return matrix;
    }

    private static List<Frame> TunedScreen(DecoderSettings settings, ScreenRules rules, FlagMatrix matrix)
    {
        MemoryPlan plan = new MemoryPlan().Include(settings);
        var table = new HopTable(plan, new Counters());
        table.Configure(settings);
        table.Build(settings.Sequences);
        var recorder = new Recorder(settings.LanesPerSlot);
        var screen = new AirScreen(
            plan,
            table,
            new LaneRing(plan),
            rules,
            new Allowance { Left = int.MaxValue },
            recorder,
            new Counters()
        );
        screen.Configure(settings);
        for (int slot = 0; slot < Slots + settings.BatchDepth; slot++)
        {
            ushort[] record = new ushort[LaneRing.PaddedRecordWords(settings.Columns)];
            if (slot < Slots)
                matrix.Row(slot).CopyTo(record.AsSpan(SlotRecord.Flags));
            screen.Advance(recorder.Begin(slot, record), recorder);
        }

        return recorder.Guesses;
    }

    private sealed class Recorder(int lanesPerSlot) : CandidateStage
    {
        private int _newestStart;

        public List<Frame> Guesses { get; } = [];

        internal override void Configure(DecoderSettings settings) => Guesses.Clear();

        internal override ushort[] Begin(int slot, ushort[] record)
        {
            _newestStart = slot - (AirRows.Fragments - 1);
            return record;
        }

        internal override void Take(int sequence, ulong lanes) =>
            Guesses.AddRange(
                from lane in Enumerable.Range(0, 64)
                where (lanes >> lane & 1) != 0
                select new Frame(_newestStart - lane / lanesPerSlot, sequence, FirstLane + lane % lanesPerSlot, 0)
            );

        internal override void End() => throw new InvalidOperationException("The screen does not end a slot.");
    }

    private sealed class PlainScreen(DecoderSettings settings, ScreenRules rules, FlagMatrix matrix)
    {
        private readonly HopMap _hops = new(settings);

        public List<Frame> Passing() =>
            [
                .. from slot in Enumerable.Range(0, Slots)
                from sequence in Enumerable.Range(0, settings.Sequences)
                from offset in Enumerable.Range(0, settings.Offsets)
                let guess = new Frame(slot, sequence, offset, 0)
                where IsWhollyInside(guess) && Passes(guess)
                select guess,
            ];

        private bool Passes(Frame guess)
        {
            bool Fragment(int number) => IsBusy(guess, number, number);
            bool GoesOnTo(int fragments) => Enumerable.Range(4, fragments - 4).All(Fragment);

            bool lastHeader = IsBusy(guess, -1, -2) && IsBusy(guess, -1, -1);
            int wholePairs = Count(
                lastHeader && Fragment(0),
                Fragment(1) && Fragment(2),
                Header(guess, -2, -4) && Fragment(3)
            );
            if (wholePairs < (rules.GateForgives ? 2 : 3))
                return false;

            int sureCells = Count(Header(guess, -3, -6), Fragment(4), Fragment(5), Fragment(6));
            bool isSlowFrame = rules.ConfirmationForgives
                ? sureCells + Count(Fragment(7)) >= (rules.ForgivesOnlyOnce && wholePairs < 3 ? 5 : 4)
                : sureCells == 4 && GoesOnTo(rules.SlowFragments);
            bool isFastFrame = GoesOnTo(wholePairs == 3 ? rules.FragmentsToBeBelieved : rules.FragmentsToOutweighAMiss);
            return (isSlowFrame && !settings.DataRate.IsFast()) || (isFastFrame && settings.FastestRate.IsFast());
        }

        /// <summary>
        /// Two slots in a row around the middle one, in the header's column or the next. A word's top lane has no next,
        /// and passes.
        /// </summary>
        private bool Header(Frame guess, int hop, int middle)
        {
            bool Fills(Frame place) =>
                IsBusy(place, hop, middle) && (IsBusy(place, hop, middle - 1) || IsBusy(place, hop, middle + 1));
            return (guess.Offset + 1) % settings.LanesPerSlot == 0
                || Fills(guess)
                || Fills(guess with { Offset = guess.Offset + 1 });
        }

        private bool IsBusy(Frame guess, int hop, int slotsLater)
        {
            int column = _hops.Column(guess, hop);
            return column < matrix.Columns && matrix[(int)guess.Slot + slotsLater, column];
        }

        private static int Count(params ReadOnlySpan<bool> truths) => truths.Count(true);
    }
}
