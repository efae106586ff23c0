using System.CommandLine;
using OnboardDecoder.Pipelines;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Harness;

internal sealed class DoctorVerb : Verb
{
    private readonly PortOptions _port;
    private readonly BuildOptions _build;
    private readonly Option<string?> _nanoff;
    private readonly Option<string?> _nanoClr;

    public DoctorVerb(Terminal terminal)
        : base(
            "doctor",
            "Check the tools, list the serial ports, and ask the board on --port about its concentrator and radio. "
                + "It opens no other port. Exits 1 if a check fails.",
            terminal
        )
    {
        _port = new PortOptions(this, required: false);
        _build = new BuildOptions(this);
        _nanoff = Text("--nanoff", "PATH", "nanoff, if it is not on the PATH.");
        _nanoClr = Text("--nanoclr", "PATH", "nanoCLR, if it is not the nanoclr tool on the PATH.");
    }

    protected override int Run(ParseResult parsed)
    {
        var doctor = new DoctorPipeline(Context);
        doctor.CheckSdk();
        doctor.CheckBuild(() => _build.Open(parsed), _build.Packages(parsed));
        doctor.CheckNanoff(ExternalProgram.Nanoff(parsed.GetValue(_nanoff)));
        doctor.CheckNanoClr(ExternalProgram.NanoClr(parsed.GetValue(_nanoClr)));
        doctor.CheckGatewareTools();
        doctor.ListPorts();
        doctor.CheckBoard(_port.IsGiven(parsed) ? () => _port.Open(parsed) : null);
        return StatusOfCheck(doctor.AllHold);
    }
}
