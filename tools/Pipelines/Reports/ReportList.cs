using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Pipelines;

/// <summary>The frames that a board reported on one channel, in runs. A reset begins a run, with new slots.</summary>
/// <param name="channel">The board's channel to keep, or null if the list must have only one.</param>
internal sealed class ReportList(string name, int? channel)
{
    // A board reports a frame once it has ended, so a list may step back by a frame's length without a reset.
    private const int LongestStepBack = FrameLimits.MostFragments + 2 * FrameLimits.HeaderSlots;

    // A list that steps back more often than once in so many rows has been sorted by something other than time.
    private const int FewestRowsPerRun = 8;

    private readonly List<List<Frame>> _runs =
    [
        [],
    ];
    private int? _firstChannel;
    private int _stepsBack;

    public string Name => name;

    public int Count { get; private set; }

    public IReadOnlyList<List<Frame>> Runs()
    {
        bool isOutOfOrder = _stepsBack > 1 && _stepsBack * FewestRowsPerRun > Count;
        return isOutOfOrder
            ?
            [
                [.. _runs.SelectMany(run => run)],
            ]
            : _runs.FindAll(run => run.Count > 0);
    }

    public void NoteReset() => _runs.Add([]);

    public void Add(Frame frame)
    {
        if (channel != null && frame.Channel != channel)
            return;

        _firstChannel ??= frame.Channel;
        if (frame.Channel != _firstChannel)
        {
            throw new InputException(
                name,
                $"it lists frames of channels {_firstChannel} and {frame.Channel}. "
                    + "Say with --board-channel which one was recorded."
            );
        }

        if (Count == FrameFile.MaxFrames)
            throw new InputException(name, $"the list is past the limit of {FrameFile.MaxFrames:N0} frames. Split it.");

        if (_runs[^1] is [.., Frame last] && frame.Slot < last.Slot - LongestStepBack)
        {
            _stepsBack++;
            NoteReset();
        }

        _runs[^1].Add(frame);
        Count++;
    }
}
