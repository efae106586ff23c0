using System;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// Judges candidates in real air. The matcher runs behind the newest slot, so that a candidate can be weighed over the
/// longest frame as soon as it is found. It then waits, the weaker the longer, so the strongest are accepted first and
/// explain their cells away. A frame between two slots or columns matches in each: those twins are one frame.
/// </summary>
internal sealed class AirStage : CandidateStage
{
    internal const int LongestWait = 13;

    // Each slot less of waiting stands for this much more evidence.
    private const int EvidencePerSlot = 5 * Evidence.Nat / 2;
    private const int KnownSlotsAhead = 16;

    private readonly AirHistory _history;
    private readonly Track _track;
    private readonly DriftFit _drift;
    private readonly WaitingTracks _waiting;
    private readonly HopTable _table;
    private readonly FrameBatch _batch;
    private readonly Counters _counters;
    private readonly ushort[] _delayed;
    private readonly byte[] _laneIndex = Lanes.NewIndexTable();
    private readonly int _limit;
    private int _tick;
    private int _slot;
    private bool _hasBegun;
    private int _doubtfulSlots;
    private int _room;
    private int _overLimit;

    private int _lanes;
    private int _longest;
    private int _matcherLag;
    private int _firstTurn;
    private int _zeroOffset;
    private int _offsets;
    private int _guard;
    private int _evenOdds;
    private int _threshold;
    private bool _mayDrift;
    private bool _prunes;

    internal AirStage(MemoryPlan plan, HopTable table, FrameBatch batch, Counters counters)
    {
        _history = new AirHistory(plan.AirColumns);
        _track = new Track(_history, table);
        _drift = new DriftFit(_history, table);
        _waiting = new WaitingTracks(plan.Candidates / 4 + 1);
        _delayed = new ushort[LaneRing.PaddedRecordWords(plan.AirColumns)];
        _limit = plan.DetectionsPerSlot;
        _table = table;
        _batch = batch;
        _counters = counters;
    }

    internal override void Configure(DecoderSettings settings)
    {
        _history.Configure(settings);
        _track.Configure(settings);
        _drift.Configure(settings);
        Array.Clear(_delayed, 0, _delayed.Length);
        _waiting.Count = _tick = _doubtfulSlots = 0;
        _hasBegun = false;
        _lanes = settings.LanesPerSlot;
        _longest = settings.DataRate.MaxFragments();
        _matcherLag = _longest - settings.MatchedFragments;
        _firstTurn = settings.MatchWindow;
        _guard = settings.Guard;
        _offsets = settings.Offsets;
        _zeroOffset = AirHistory.Margin + _guard;
        _mayDrift = settings.MaxDrift > 0;
        _prunes = settings.Prune;

        // Even odds take the evidence to pick one hypothesis among a slot's. The constants are fitted, so that in simulation
        // about half the frames at even odds are true. A path that may drift, or has no headers, fits noise more easily.
        _evenOdds = Evidence.OfRatio(settings.Sequences * _offsets, settings.Grids * settings.Positions) + 27
            + (_mayDrift ? 10 : 0) + (settings.IgnoreHeaders ? 8 : 0);
        _threshold = _evenOdds + Evidence.OfRatio(settings.MinConfidencePercent, 100 - settings.MinConfidencePercent);
    }

    internal override ushort[]? Begin(int slot, ushort[]? record)
    {
        _slot = slot;
        _hasBegun = true;
        if (_doubtfulSlots != 0)
            _doubtfulSlots--;
        _room = _limit;
        _overLimit = 0;
        _batch.Begin(slot);
        _history.Push(++_tick, record);
        _history.Recall(_tick - _matcherLag, _delayed);
        return _delayed;
    }

    /// <summary>Frames that began in lost slots are never found, and their cells stay unexplained. Until they have passed, more evidence is needed.</summary>
    internal override void NoteLoss() => _doubtfulSlots = _longest + _firstTurn + LongestWait;

    internal override void Take(int sequence, ulong lanes)
    {
        Track track = _track;
        do
        {
            if (--_room < 0)
            {
                _overLimit += Lanes.Count(lanes);
                return;
            }

            if (_waiting.IsFull)
                MakeRoom();
            int lane = _laneIndex[(int)((lanes ^ (lanes &= lanes - 1)) % Lanes.IndexModulus)];
            track.Sequence = sequence;
            track.Start = _tick - (_longest - 1) - lane / _lanes;
            if (track.Start <= 0 && track.Start > -AirHistory.RowMask)
            {
                // Misses can let a frame through that began before the first slot, and that has no slot to be reported in.
                continue;
            }

            track.Column = AirHistory.Margin + FirstLane + lane % _lanes;
            track.Steps = 0;
            if (_mayDrift)
                _drift.FindSteps(track);
            int evidence = Weigh();
            if (evidence >= _threshold)
                _waiting.Store(_waiting.Count++, track, evidence, TurnOf(evidence));
        }
        while (lanes != 0);
    }

    internal override void End()
    {
        if (_overLimit != 0)
        {
            _counters.Add(Counter.OverloadedSlots, 1);
            _counters.Add(Counter.CandidatesOverLimit, _overLimit);
        }

        // Each round removes a candidate, or moves its turn past this slot.
        for (int index = _waiting.StrongestDue(_tick); index >= 0; index = _waiting.StrongestDue(_tick))
            Judge(index, _tick);
        _batch.Flush();
    }

    /// <summary>Takes note of a frame whose header the gateway decoded.</summary>
    internal ReplyStatus AddKnown(int slot, int sequence, int offset, int fragments)
    {
        int age = _slot - slot;
        if (offset < -_guard || offset + _guard >= _offsets || fragments < 1 || fragments > _longest)
            return ReplyStatus.OutOfRange;
        if (!_hasBegun || age < -KnownSlotsAhead || age >= _firstTurn - 1)
            return ReplyStatus.WrongState;
        if (_waiting.IsFull)
            return ReplyStatus.NoMemory;
        _track.Sequence = sequence;
        _track.Start = _tick - age;
        _track.Column = _zeroOffset + offset;
        _track.Fragments = fragments;
        _track.Steps = 0;
        _waiting.Store(_waiting.Count++, _track, WaitingTracks.Known, _track.Start + _firstTurn);
        return ReplyStatus.Done;
    }

    /// <summary>The track's evidence, and more in a busy slot: frames are likelier there, and much of what is busy will be explained.</summary>
    private int Weigh()
    {
        int worth = _history.BusyWorth[_track.Start & AirHistory.RowMask];
        int evidence = _track.Weigh() + 2 * (2 * Evidence.Nat - (worth < 4 ? 4 : worth)) - (_doubtfulSlots == 0 ? 0 : 3 * Evidence.Nat);
        return _track.Steps == 0 ? evidence : evidence - DriftFit.StepCost * Lanes.Count((ulong)_track.Steps);
    }

    /// <summary>Ranks twins. A step of centring is worth a share of the evidence, since that varies in proportion.</summary>
    private int Fit(int evidence) => evidence * (5 + _track.Centring());

    private int TurnOf(int evidence)
    {
        int wait = LongestWait - 1 - (evidence - _threshold) / EvidencePerSlot;
        return _track.Start + _firstTurn + (wait < 0 ? 0 : wait);
    }

    private void MakeRoom()
    {
        _counters.Add(Counter.CandidatesHurried, 1);
        int anyTime = _tick + 2 * AirHistory.RowMask;
        Judge(_waiting.StrongestDue(anyTime), anyTime);
    }

    /// <summary>Weighs a candidate again, now that stronger ones have explained what they can, and drops, defers or accepts it.</summary>
    private void Judge(int index, int now)
    {
        _waiting.Load(index, _track);
        _table.Repair(_track.Sequence, _track.Sequence);
        int before = _waiting.Evidence[index];
        int evidence = before == WaitingTracks.Known ? before : Weigh();
        if (evidence >= _threshold && TurnOf(evidence) - now > 0)
        {
            _waiting.Store(index, _track, evidence, TurnOf(evidence));
            return;
        }

        _waiting.Remove(index);
        if (evidence < _threshold)
            _counters.Add(Counter.CandidatesPruned, 1);
        else
            Accept(evidence, before);
    }

    /// <summary>Reports the loaded track in the place of its best twin, unless one of them is known. All explain their cells.</summary>
    private void Accept(int evidence, int firstEvidence)
    {
        Track track = _track;
        int sequence = track.Sequence, start = track.Start, column = track.Column, fragments = track.Fragments;
        bool isKnown = evidence == WaitingTracks.Known;
        int bestStart = start, bestColumn = column, bestFit = Fit(firstEvidence), leastToExplain = isKnown ? 0 : firstEvidence / 2;
        int drift = _mayDrift ? _drift.Measure(track) : 0;
        if (_prunes || isKnown)
            track.Explain();
        for (int twin = _waiting.Count; (twin = _waiting.TwinBefore(twin, sequence, start, column, _mayDrift ? 2 : 1)) >= 0;)
        {
            int twinEvidence = _waiting.Evidence[twin];
            if (twinEvidence == WaitingTracks.Known)
            {
                // It stays for its own turn, to take the twins on its far side.
                isKnown = true;
                continue;
            }

            _waiting.Load(twin, track);
            _waiting.Remove(twin);
            int fit = Fit(twinEvidence);
            if (fit > bestFit)
            {
                bestFit = fit;
                bestStart = track.Start;
                bestColumn = track.Column;
            }

            if (twinEvidence >= leastToExplain && (_prunes || isKnown))
                track.Explain();
        }

        if (evidence == WaitingTracks.Known)
            _counters.Add(Counter.KnownFrames, 1);
        else if (!isKnown)
            _batch.AddTrack(sequence, _tick - bestStart, bestColumn - _zeroOffset, fragments, Evidence.ToPercent(evidence - _evenOdds), drift);
    }
}
