using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>
/// Reads the frames whose headers the gateway decoded, and refuses those that the job could not find.
/// </summary>
internal static class KnownFrames
{
    public static List<Frame> Read(RunContext run, string? path, DecodeJob job)
    {
        if (path == null)
            return [];

        using InputFile file = run.OpenInput(path);
        List<Frame> frames = FrameFile.Read(file, frame => Objection(frame, job.Settings, job.Channels.Length));
        return frames.ConvertAll(job.InRows);
    }

    private static string? Objection(Frame frame, DecoderSettings settings, int channels)
    {
        if (frame.Sequence >= settings.Sequences)
            return $"{settings.DataRate} has no sequence {frame.Sequence}.";
        if (frame.Fragments > settings.LongestFrame)
            return $"{settings.DataRate} has no frame of {frame.Fragments} fragments.";
        if (frame.Channel >= channels)
            return $"no matrix was given for channel {frame.Channel}.";

        int lowest = -settings.Guard;
        int highest = settings.Grids + settings.Guard - 1;
        if (frame.Offset < lowest || frame.Offset > highest)
            return $"offset {frame.Offset} is outside those searched, {lowest} to {highest}.";
        return null;
    }
}
