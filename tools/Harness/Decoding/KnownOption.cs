using System.CommandLine;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

internal sealed class KnownOption(Verb verb)
{
    private readonly Option<string?> _file = verb.Text(
        "--known",
        "FILE",
        "Real air: frames whose headers the gateway decoded, as CSV in decode's form. They explain their cells, and are not reported."
    );

    public string? Path(ParseResult parsed) => parsed.GetValue(_file);

    public List<Frame> Read(ParseResult parsed, DecodeJob job)
    {
        DecoderSettings settings = job.Settings;
        if (!settings.IsAir)
            Verb.Refuse(parsed, SettingsOptions.OnlyForAir, _file);
        if (Path(parsed) is not string path)
            return [];
        using InputFile file = InputFile.Open(path);
        return FrameFile.Read(file, frame => frame.Sequence >= settings.Sequences
                ? $"{settings.DataRate} has no sequence {frame.Sequence}."
            : frame.Fragments > settings.LongestFrame
                ? $"{settings.DataRate} has no frame of {frame.Fragments} fragments."
            : frame.Channel >= job.Channels.Length ? $"no matrix was given for channel {frame.Channel}."
            : frame.Offset < -settings.Guard || frame.Offset >= settings.Grids + settings.Guard
                ? $"offset {frame.Offset} is outside those searched, {-settings.Guard} to {settings.Grids + settings.Guard - 1}."
            : null);
    }
}
