using OnboardDecoder.Recordings;

namespace OnboardDecoder.Signals;

/// <summary>Finds frames by their hops in a matrix of busy flags. Their slots count from its first row.</summary>
internal delegate List<Frame> HopDetector(IRowSource flags);

/// <summary>
/// The frames that the detector finds in what is left in the window, and the tries at their payloads.
/// </summary>
internal sealed class DetectedFrames(
    Dehopper dehopper,
    EnergyMap energy,
    HopDetector detector,
    HeaderlessReceiver receiver,
    AnnouncedFrames announced
) : IFrameFinder
{
    // No more than so many detections are tried at once for each subband, the likeliest first. That is several times
    // what can be decoded, and bounds both the work and the chance of garbage in a jammed channel.
    private const int MostTriesPerSubband = 2;

    private readonly SequenceNamer _namer = new(dehopper);
    private readonly Dictionary<(long Slot, int Sequence, int Offset), Attempts> _attempts = [];
    private List<Frame> _unexplained = [];

    /// <summary>The distinct detections that have been tried.</summary>
    public int Count { get; private set; }

    /// <summary>The slots of the latest detections that gave no payload.</summary>
    public IEnumerable<(double Start, double End)> Failures =>
        _unexplained.Select(frame => ((double)frame.Slot, (double)frame.Slot + frame.Fragments));

    /// <summary>Runs the detector, and returns the payloads that decode. Earlier frames are forgotten.</summary>
    public List<RecoveredFrame> Receive(long firstSlot)
    {
        foreach ((long Slot, int, int) key in _attempts.Keys)
        {
            if (key.Slot < firstSlot)
                _attempts.Remove(key);
        }

        _unexplained = Detect(firstSlot);
        IEnumerable<Frame> likeliestFirst = _unexplained.OrderByDescending(frame => frame.ConfidencePercent);
        int subbands = dehopper.ChannelColumns / SubbandPlan.ColumnsPerSubband + 1;
        Frame[] due = [.. likeliestFirst.Where(BeginTry).Take(MostTriesPerSubband * subbands)];

        RecoveredFrame?[] frames = Cores.Map(due, ReceiveAndName);
        HashSet<Frame> decoded = [.. due.Where((_, index) => frames[index] != null)];
        _unexplained.RemoveAll(decoded.Contains);
        return [.. frames.OfType<RecoveredFrame>().Select(announced.Claim)];
    }

    /// <summary>The frames that begin from a slot on, and that have ended.</summary>
    private List<Frame> Detect(long firstSlot)
    {
        SubbandWindow window = dehopper.Window;
        long firstRow = Math.Max(window.FirstSlot, firstSlot - FrameLimits.HeaderSlots);
        List<Frame> detections = detector(new ResidualFlags(dehopper, energy, firstRow));

        bool HasEnded(Frame frame) =>
            window.HasReached(frame.Slot + frame.Fragments + HeaderlessReceiver.FragmentsLonger + 2);

        return detections
            .ConvertAll(frame =>
                frame with
                {
                    Slot = firstRow + frame.Slot,
                    Offset = dehopper.CentreColumn + frame.Offset,
                }
            )
            .FindAll(frame => frame.Slot >= firstSlot && HasEnded(frame));
    }

    private bool BeginTry(Frame detection)
    {
        (long, int, int) key = (detection.Slot, detection.Sequence, detection.Offset);
        if (!_attempts.TryGetValue(key, out Attempts? attempts))
        {
            attempts = new Attempts(dehopper, energy);
            _attempts[key] = attempts;
            Count++;
        }

        return attempts.Begin(HeaderlessReceiver.PlaceOf(detection), detection.Fragments);
    }

    private RecoveredFrame? ReceiveAndName(Frame detection) =>
        receiver.Receive(detection) is RecoveredFrame frame ? _namer.Name(frame) : null;
}
