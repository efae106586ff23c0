using System.CommandLine;
using OnboardDecoder.Pipelines;

namespace OnboardDecoder.Harness;

internal sealed class FlagsVerb : Verb
{
    private readonly RecordingOptions _recording;
    private readonly Option<string?> _output;
    private readonly Option<Detector?> _detector;

    public FlagsVerb(Terminal terminal)
        : base("flags", "Turn an IQ recording into a matrix of busy flags, for decode and hil.", terminal)
    {
        _recording = new RecordingOptions(this);
        _output = RowsOption("matrix");
        _detector = Choice<Detector>(
            "--detector",
            "gateware runs the concentrator's Verilog under Verilator, and reads the flags at its SPI pins. "
                + "It is much slower. [default: reference]"
        );
    }

    private enum Detector
    {
        Reference,
        Gateware,
    }

    protected override int Run(ParseResult parsed)
    {
        using ChannelRecording recording = _recording.Open(parsed);
        if (parsed.GetValue(_detector) == Detector.Gateware)
            FlagsPipeline.RunOnGateware(Context, recording, parsed.GetValue(_output));
        else
            FlagsPipeline.Run(Context, recording, parsed.GetValue(_output));
        return StatusOfStream();
    }
}
