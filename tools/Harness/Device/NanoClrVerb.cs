using System.CommandLine;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Recordings;
using OnboardDecoder.Simulation;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Harness;

internal sealed class NanoClrVerb : Verb
{
    private const int MaxSlots = 20_000;

    private readonly Option<string?> _runtime;
    private readonly BuildOptions _build;
    private readonly DecoderOptions _decoder;

    public NanoClrVerb(Terminal terminal)
        : base(
            "nanoclr",
            "On the real nanoCLR: run the device tests, replay MATRIX or some built-in passes, require the "
                + "desktop's bytes, and time them. Exits 1 if any of it fails.",
            terminal
        )
    {
        _runtime = Text("--nanoclr", "PATH", "nanoCLR, if it is not the nanoclr tool on the PATH.");
        _build = new BuildOptions(this);
        _decoder = new DecoderOptions(this, minMatrices: 0, maxMatrices: 1);
    }

    protected override int Run(ParseResult parsed)
    {
        ExternalProgram runtime = ExternalProgram.NanoClr(parsed.GetValue(_runtime)).Require();
        Pass? ownPass = ReadOwnPass(parsed);
        using DeviceBuild build = _build.Open(parsed);
        Context.Messages.WriteLine("Compiling for nanoCLR...");
        var runner = new NanoClrRunner(build, runtime, _build.Packages(parsed), Context.Stop);
        var pipeline = new NanoClrPipeline(Context, runner);
        return StatusOfCheck(
            ownPass == null ? pipeline.RunOnBuiltInPasses() : pipeline.RunOn(_decoder.Matrices(parsed)[0], ownPass)
        );
    }

    private Pass? ReadOwnPass(ParseResult parsed)
    {
        using DecodeJob? job = _decoder.OpenIfGiven(parsed);
        if (job != null)
            return new Pass(job.Settings, job.Load(0, MaxSlots), []);
        if (_decoder.Settings.AreGiven(parsed))
            throw new InputException("The built-in passes have their own settings. Give a MATRIX for yours.");
        return null;
    }
}
