using System.CommandLine;
using OnboardDecoder.Ground;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>The options that give recover a board's reports, and say where they lie in the recording.</summary>
internal sealed class ReportOptions(Verb verb)
{
    private readonly Option<string?> _frames = verb.InputOption(
        "--frames",
        "FILE",
        "Demodulate only these frames: what decode, monitor or hil printed, or a link capture."
    );

    private readonly Option<long?> _slotShift = verb.Number<long>(
        "--slot-shift",
        "The board's slot at the recording's start. The default is to find it from the frames.",
        -uint.MaxValue,
        uint.MaxValue
    );

    private readonly Option<int?> _offsetShift = verb.Number<int>(
        "--offset-shift",
        "Columns of 488 Hz by which the board's offsets exceed the recording's. The default is to find them.",
        short.MinValue,
        short.MaxValue
    );

    private readonly Option<int?> _channel = verb.Number<int>(
        "--board-channel",
        "Which of the board's channels was recorded, if --frames lists several.",
        0,
        byte.MaxValue
    );

    /// <summary>Returns null if there are no reports, so that the recording is to be searched.</summary>
    public ReportPlan? Read(ParseResult parsed, RecordingOptions recording)
    {
        if (parsed.GetValue(_frames) is not string path)
        {
            Verb.Refuse(parsed, "needs --frames.", _slotShift, _offsetShift, _channel);
            return null;
        }

        using InputFile file = verb.Context.OpenInput(path);
        return new ReportPlan(verb.Context, ReportFile.Read(file, parsed.GetValue(_channel)))
        {
            SlotShift = parsed.GetValue(_slotShift),
            OffsetShift = parsed.GetValue(_offsetShift),
            Reopen = recording.CanBeReopened(parsed) ? () => recording.Open(parsed) : null,
            WidestGuard = Units.ColumnsFor(AirOptions.MaxOffsetHertz),
        };
    }
}
