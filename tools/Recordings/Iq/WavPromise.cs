namespace OnboardDecoder.Recordings;

/// <summary>What a WAV header says about the length of its samples.</summary>
/// <param name="IsPlaceholder">Whether the length is a usual placeholder, so that the samples may end sooner.</param>
/// <param name="HasRoomAfter">Whether the file's own length leaves room for a chunk after the samples.</param>
internal sealed record WavPromise(long Bytes, bool IsPlaceholder, bool HasRoomAfter);
