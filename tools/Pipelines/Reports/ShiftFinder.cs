using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Pipelines;

/// <summary>
/// Finds where each run of a board's reports lies in a recording. The detector hears the recording, a stretch at a
/// time, only until its frames and the board's agree on a shift.
/// </summary>
/// <param name="givenSlots">That part of the first run's shift, if the user gave it.</param>
/// <param name="givenColumns">That part of every run's shift, if the user gave it.</param>
internal sealed class ShiftFinder(IReadOnlyList<List<Frame>> runs, long? givenSlots, int? givenColumns)
{
    // Frames that straddle two stretches are missed, so a stretch is several frames long.
    private const int StretchSlots = 128;

    // The vote is among so many of the latest frames, which keeps its memory constant.
    private const int MostFramesSeen = 300;

    private readonly ShiftVote?[] _votes = new ShiftVote?[runs.Count];

    /// <summary>For each run: its shift, and the frames that agree on it, which are none if it was given.</summary>
    public (Shift Shift, int Frames)?[] Found { get; } =
    [.. runs.Select((_, run) => run == 0 ? Given(givenSlots, givenColumns) : null)];

    public bool IsDone => Found.All(found => found != null);

    public void Listen(IIqSource samples, ChannelPlacement placement, int maxDrift, Action onStretch)
    {
        // The headers may be jammed or missing, so the frames are found by their fragments.
        DecoderSettings settings = Recovery.Settings(placement, maxDrift);
        settings.IgnoreHeaders = true;
        settings.MinConfidencePercent = DecoderSettings.ForAir(placement.Rate).MinConfidencePercent;

        var flags = new FlagDetector(new Baseband(samples, placement, FlagsPipeline.RememberedSlots));
        List<Frame> seen = [];
        for (long first = 0; !IsDone && flags.Slots == first; first += StretchSlots)
        {
            List<Frame> fresh = [];
            new Replay(settings).Run([new Stretch(flags, first + StretchSlots)], fresh.Add);
            onStretch();
            if (fresh.Count == 0)
                continue;

            IEnumerable<Frame> likeliestFirst = fresh
                .OrderByDescending(frame => frame.ConfidencePercent)
                .Select(frame => frame with { Slot = first + frame.Slot });
            seen = [.. likeliestFirst.Concat(seen).Take(MostFramesSeen)];
            Vote(seen);
        }
    }

    private static (Shift, int)? Given(long? slots, int? columns) =>
        slots == null || columns == null ? null : (new Shift(slots.Value, columns.Value), 0);

    private void Vote(List<Frame> seen)
    {
        for (int run = 0; run < runs.Count; run++)
        {
            ShiftVote vote = _votes[run] ??= new ShiftVote(runs[run]);
            Found[run] ??= vote.Find(seen, run == 0 ? givenSlots : null, givenColumns);
        }
    }

    private sealed class Stretch(FlagDetector flags, long endSlot) : IRowSource
    {
        public int Columns => flags.Columns;

        public bool Read(Span<ushort> row) => flags.Slots < endSlot && flags.Read(row);
    }
}
