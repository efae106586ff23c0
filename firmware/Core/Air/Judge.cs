using OnboardDecoder.Hal;

namespace OnboardDecoder.Firmware;

/// <summary>
/// Decides which waiting candidates are frames. The weaker a candidate is, the longer it waits, so the strongest are
/// accepted first and explain their cells away. At its turn each is weighed again, on the cells that are left.
/// </summary>
internal sealed class Judge(
    WaitingTracks waiting,
    TurnQueue turns,
    TrackWeigher weigher,
    Reporter reporter,
    HopTable table,
    Odds odds,
    Allowance allowance,
    Counters counters
)
{
    /// <summary>The slots that a frame may take from its last chance of being found to its report.</summary>
    internal const int LongestWait = 13;

    // A candidate's turn comes at most this late. That leaves room for a twin that began earlier, and for some
    // overload.
    private const int LatestTurn = LongestWait - 4;

    // Near the threshold, a little more evidence brings the turn a slot forward. Far above it, the order matters only
    // between a long frame and a sequence that resembles a part of it, and their evidence differs by much more.
    private const int FineSlots = 6;
    private const int EvidencePerFineSlot = 5 * Evidence.Nat / 2;
    private const int EvidencePerCoarseSlot = 16 * Evidence.Nat;

    // In a quiet channel a frame has few rivals, and the search can rest once it has explained its cells.
    private const int BriskSlots = 2;

    /// <summary>Whether turns come sooner, as they may in a quiet channel.</summary>
    internal bool IsBrisk;

    private readonly Track _track = new();
    private int _firstTurn;
    private int _longest;
    private bool _prunes;

    internal void Configure(DecoderSettings settings)
    {
        waiting.Clear();
        turns.Count = 0;
        IsBrisk = false;
        reporter.Configure(settings);
        _firstTurn = settings.MatchWindow;
        _longest = settings.LongestFrame;
        _prunes = settings.Prune;
    }

    /// <summary>Has a candidate wait for its turn. There must be room for it.</summary>
    internal void Admit(Track track, int evidence)
    {
        allowance.Left -= Allowance.ForWaiting;
        turns.Add(waiting.Add(track, evidence), TurnOf(track, evidence), evidence);
    }

    /// <summary>Judges the candidates whose turn has come, for as long as the allowance lasts.</summary>
    internal void JudgeDue(int tick)
    {
        while (allowance.Left > 0 && turns.IsDue(tick))
            JudgeNext(tick, mayDefer: true);
    }

    /// <summary>Frees an entry by judging the next candidate before its turn.</summary>
    internal void MakeRoom(int tick)
    {
        counters.Add(Counter.CandidatesHurried, 1);
        JudgeNext(tick, mayDefer: false);
    }

    private int TurnOf(Track track, int evidence)
    {
        const int FineEvidence = FineSlots * EvidencePerFineSlot;
        int excess = evidence - odds.Admission;
        int slotsEarly =
            excess < FineEvidence
                ? excess / EvidencePerFineSlot
                : FineSlots + (excess - FineEvidence) / EvidencePerCoarseSlot;
        if (IsBrisk)
            slotsEarly += BriskSlots;
        int wait = slotsEarly < LatestTurn ? LatestTurn - slotsEarly : 0;
        return track.Start + _firstTurn + wait;
    }

    private void JudgeNext(int tick, bool mayDefer)
    {
        allowance.Left -= Allowance.ForWaiting;
        int entry = turns.TakeNext();
        int firstEvidence = waiting.Evidence[entry];
        if (firstEvidence == WaitingTracks.Replaced)
        {
            waiting.Remove(entry);
            return;
        }

        Track track = _track;
        waiting.Load(entry, track);
        if (tick - track.Start >= _firstTurn + LongestWait - 1)
        {
            // The host counts on no frame coming later than the window, and the history will soon forget its headers.
            waiting.Remove(entry);
            counters.Add(Counter.CandidatesExpired, 1);
            return;
        }

        if (firstEvidence == WaitingTracks.Known)
        {
            waiting.Remove(entry);
            ExplainKnown(track);
            return;
        }

        // A match on damaged hops is no frame, and will not survive being weighed on sound ones.
        table.Verify(track.Sequence);
        int ofTwins = Odds.OfTwins(track.Twins);

        // Cells only lose their worth, so the track cannot have grown.
        int evidence = weigher.Weigh(track, odds.Threshold - ofTwins, track.Fragments) + ofTwins;
        if (evidence < odds.Threshold)
        {
            waiting.Remove(entry);
            counters.Add(Counter.CandidatesPruned, 1);
            return;
        }

        int turn = TurnOf(track, evidence);
        if (mayDefer && turn - tick > 0)
        {
            turns.Add(entry, turn, evidence);
            return;
        }

        waiting.Remove(entry);
        if (_prunes)
            reporter.Explain(track);
        reporter.Report(track, tick, Evidence.ToPercent(evidence - odds.Even));
    }

    /// <summary>The header gave the frame's length, but only its cells can give its drift.</summary>
    private void ExplainKnown(Track track)
    {
        int fragments = track.Fragments;
        table.Verify(track.Sequence);
        weigher.Weigh(track, TrackWeigher.NoFrame, _longest);
        track.Fragments = fragments;
        reporter.Explain(track);
        counters.Add(Counter.KnownFrames, 1);
    }
}
