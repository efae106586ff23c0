using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Pipelines;

/// <summary>An open IQ recording, and where the wanted channel lies in it.</summary>
/// <param name="ChannelHertz">The channel's centre, if the user or the file says.</param>
internal sealed record ChannelRecording(IqFile File, ChannelPlacement Placement, double? ChannelHertz) : IDisposable
{
    /// <summary>Call once the recording has been read.</summary>
    public void RequireASlot(long slots, CancellationToken stop)
    {
        if (slots > 0)
            return;

        stop.ThrowIfCancellationRequested();
        throw new InputException(
            File.Name,
            $"it holds {File.Seconds:0.####} s, less than one slot. "
                + "It is empty or truncated, or the sample rate is wrong."
        );
    }

    public void Dispose() => File.Dispose();
}
