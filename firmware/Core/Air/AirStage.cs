using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// Takes up the screen's candidates in real air. The screen runs behind the newest slot, so that a candidate can be
/// weighed over the longest frame as soon as it is found. One that is believable then waits for the
/// <see cref="Judge"/>.
/// </summary>
internal sealed class AirStage : CandidateStage
{
    internal readonly Allowance Allowance = new();
    internal readonly ScreenRules Rules;

    /// <summary>The effort for the slot about to begin.</summary>
    internal int SlotEffort;

    // Finding more candidates is no use if those that wait cannot be judged, so this share of the allowance is kept for
    // that.
    private const int JudgingPercent = 35;

    // After a rest, one step refills the ring and searches every sequence. It gets no more than this effort's allowance
    // for its candidates, so that it keeps within the bound on a step.
    private const int EffortAfterARest = 6;

    // A candidate this far above the threshold is no accident, and its twins join it without being weighed.
    private const int ClearLead = 11 * Evidence.Nat;

    // A board that is behind has better uses for its time than twins, and so is satisfied sooner.
    private const int ClearLeadWhenShedding = 5 * Evidence.Nat;

    // A known frame may be named this long before its first fragment.
    private const int KnownSlotsAhead = 16;

    // A waiting track takes several times the memory of a slotted candidate, so the plan holds fewer.
    private const int SlottedCandidatesPerTrack = 4;

    private readonly Track _track = new();
    private readonly Odds _odds = new();
    private readonly AirHistory _history;
    private readonly Lookout _lookout;
    private readonly TrackWeigher _weigher;
    private readonly WaitingTracks _waiting;
    private readonly Judge _judge;
    private readonly FrameBatch _batch;
    private readonly Counters _counters;
    private readonly ushort[] _delayed;
    private readonly byte[] _laneIndex = Lanes.NewIndexTable();
    private readonly int _allowancePerEffort;
    private int _tick;
    private int _newestStart;
    private int _slot;
    private bool _hasBegun;
    private int _keptForJudging;

    private int _lanes;
    private int _longest;
    private int _screenLag;
    private int _matchWindow;
    private int _offsets;
    private int _guard;

    internal AirStage(MemoryPlan plan, HopTable table, FrameBatch batch, Counters counters)
    {
        int capacity = plan.Candidates / SlottedCandidatesPerTrack + 1;
        _history = new AirHistory(plan.AirColumns);
        _lookout = new Lookout(_history);
        _weigher = new TrackWeigher(_history, table, _odds, Allowance);
        _waiting = new WaitingTracks(capacity, plan.Sequences, Allowance);
        var reporter = new Reporter(_history, table, Allowance, batch);
        _judge = new Judge(_waiting, new TurnQueue(capacity), _weigher, reporter, table, _odds, Allowance, counters);
        Rules = new ScreenRules(_history, _odds);
        _delayed = new ushort[LaneRing.PaddedRecordWords(plan.AirColumns)];
        _allowancePerEffort = plan.DetectionsPerSlot * (Allowance.PerPlannedDetection / Effort.Full);
        _batch = batch;
        _counters = counters;
    }

    internal override void Configure(DecoderSettings settings)
    {
        _history.Configure(settings);
        _lookout.Configure(settings);
        _odds.Configure(settings);
        _weigher.Configure(settings);
        _judge.Configure(settings);
        Rules.Configure(settings);
        Array.Clear(_delayed, 0, _delayed.Length);
        _tick = 0;
        _hasBegun = false;
        _lanes = settings.LanesPerSlot;
        _longest = settings.LongestFrame;
        _screenLag = _longest - AirRows.Fragments;
        _matchWindow = settings.MatchWindow;
        _guard = settings.Guard;
        _offsets = settings.Offsets;
    }

    internal override ushort[]? Begin(int slot, ushort[]? record)
    {
        _slot = slot;
        _hasBegun = true;
        _tick++;
        _newestStart = _tick - (_longest - 1);
        _odds.BeginSlot();
        _batch.Begin(slot);
        if (_history.Push(_tick, record))
            _counters.Add(Counter.SlotsDrowned, 1);

        // The lookout stays on until the starts that wait for it have had their search.
        bool wasLookingOut = _judge.IsBrisk;
        bool isLookingOut = Rules.NoteLevel(_tick - _screenLag) || _lookout.WaitingStarts != 0;
        _judge.IsBrisk = isLookingOut;
        Allot(isLookingOut || wasLookingOut);
        if (isLookingOut && !_lookout.CallsForASearch(_newestStart))
            return null;

        Rules.SearchesAllSequences = isLookingOut;
        Rules.Choose(SlotEffort);
        return Earlier(0);
    }

    internal override ushort[] Earlier(int slots)
    {
        _history.Recall(_tick - _screenLag - slots, _delayed);
        return _delayed;
    }

    internal override void NoteLoss() => _odds.NoteLoss();

    internal override void NoteSkipped(int percent) => _odds.NoteSkipped(percent);

    internal override void Take(int sequence, ulong lanes)
    {
        Track track = _track;
        Allowance allowance = Allowance;
        track.Sequence = sequence;
        do
        {
            int left = allowance.Left;
            if (left <= 0)
            {
                _counters.Add(Counter.CandidatesOverLimit, Lanes.Count(lanes));
                return;
            }

            allowance.Left = left - Allowance.ForLane;
            ulong others = lanes & (lanes - 1);
            int lane = _laneIndex[(int)((lanes ^ others) % Lanes.IndexModulus)];
            lanes = others;
            int start = _newestStart - lane / _lanes;
            track.Start = start;
            track.Column = AirHistory.Margin + FirstLane + lane % _lanes;

            // Misses can let a frame through that began before the first slot, and that has no slot to be reported in.
            if (start > 0 || start <= -AirHistory.RowMask)
                Consider(track);
        } while (lanes != 0);
    }

    internal override void End()
    {
        if (Allowance.Left <= 0 && SlotEffort != 0)
            _counters.Add(Counter.OverloadedSlots, 1);
        Allowance.Left += _keptForJudging;
        _judge.JudgeDue(_tick);
        _batch.Flush();
    }

    /// <summary>Takes note of a frame whose header the gateway decoded.</summary>
    internal ReplyStatus AddKnown(int slot, int sequence, int offset, int fragments)
    {
        int age = _slot - slot;
        if (offset < -_guard || offset + _guard >= _offsets || fragments < 1 || fragments > _longest)
            return ReplyStatus.OutOfRange;
        if (!_hasBegun || age < -KnownSlotsAhead || age >= _matchWindow - 1)
            return ReplyStatus.WrongState;
        if (_waiting.IsFull)
            return ReplyStatus.NoMemory;

        Track track = _track;
        track.Sequence = sequence;
        track.Start = _tick - age;
        track.Column = AirHistory.Margin + _guard + offset;
        track.Fragments = fragments;
        track.Twins = Twins.Leader;
        int twin = _waiting.FindTwin(track);
        if (twin != WaitingTracks.None && _waiting.Evidence[twin] != WaitingTracks.Known)
            _waiting.HandOver(twin, track);
        _judge.Admit(track, WaitingTracks.Known);
        return ReplyStatus.Done;
    }

    /// <summary>Sets the slot's allowance. After a rest, few candidates wait, so nothing is kept for them.</summary>
    private void Allot(bool mayHaveRested)
    {
        int effort = mayHaveRested && SlotEffort > EffortAfterARest ? EffortAfterARest : SlotEffort;
        int allowance = effort * _allowancePerEffort;
        _keptForJudging = mayHaveRested ? 0 : allowance / 100 * JudgingPercent;
        Allowance.Left = allowance - _keptForJudging;
    }

    /// <summary>Drops a candidate, adds it to a twin that waits already, or has it wait.</summary>
    private void Consider(Track track)
    {
        WaitingTracks waiting = _waiting;
        if (waiting.IsFull)
            _judge.MakeRoom(_tick);

        int admission = _odds.Admission;
        int twin = waiting.FindTwin(track);
        int twinEvidence = twin == WaitingTracks.None ? TrackWeigher.NoFrame : waiting.Evidence[twin];
        int clearLead = SlotEffort == Effort.Full ? ClearLead : ClearLeadWhenShedding;
        if (twinEvidence >= admission + clearLead && !Rules.WeighsEveryTwin)
        {
            waiting.Join(twin, track);
            return;
        }

        int evidence = _weigher.Weigh(track, admission, _longest);
        if (evidence < admission)
            return;
        if (evidence <= twinEvidence)
        {
            _waiting.Join(twin, track);
            return;
        }

        track.Twins = Twins.Leader;
        if (twin != WaitingTracks.None)
            _waiting.HandOver(twin, track);
        _judge.Admit(track, evidence);
    }
}
