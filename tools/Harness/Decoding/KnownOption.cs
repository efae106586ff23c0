using System.CommandLine;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

internal sealed class KnownOption(Verb verb)
{
    private readonly Option<string?> _file = verb.InputOption(
        "--known",
        "FILE",
        "Real air: frames whose headers the gateway decoded, as CSV in decode's form. They explain their "
            + "cells, and are not reported."
    );

    public Option<string?> Option => _file;

    public List<Frame> Read(ParseResult parsed, DecodeJob job)
    {
        if (!job.Settings.IsAir)
            Verb.Refuse(parsed, SettingsOptions.OnlyForAir, _file);
        return KnownFrames.Read(verb.Context, parsed.GetValue(_file), job);
    }
}
