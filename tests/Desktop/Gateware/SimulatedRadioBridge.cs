using OnboardDecoder.Gateware;

namespace OnboardDecoder.Tests;

/// <summary>What can be changed in the model of the Pmod, in the order of radio_bridge_bench.cpp.</summary>
public enum PmodSetting
{
    CrystalMegahertz,
    BusyMicroseconds,
    StretchMicroseconds,
    Absent,
    HoldsScl,
    HoldsSda,
    DeadCrystal,
    NoLock,
    Brownout,
    StrandedInRead,
}

/// <summary>The Verilog of the radio bridge and a model of the Pmod, behind an emulated concentrator's SPI.</summary>
internal sealed class SimulatedRadioBridge : ISpiBus, IDisposable
{
    public const int IfHertz = 125_000;

    private readonly RunningBench _bench = new(new BenchDesign("radio_bridge", "radio_bridge_bench.cpp"));
    private readonly EmulatedConcentrator _rest = new(1) { Bridge = new() { IfKilohertz = IfHertz / 1000 } };

    private enum Request
    {
        Read,
        Write,
        Wait,
        Set,
        Observe,
    }

    private enum Observation
    {
        Trusted,
        Restarts,
        TuningHertz,
        RadioRegister,
        TimingViolations,
        PullsALine,
    }

    public bool IsTrusted => Observe(Observation.Trusted) != 0;

    public int Restarts => Observe(Observation.Restarts);

    public int TuningHertz => Observe(Observation.TuningHertz);

    public int TimingViolations => Observe(Observation.TimingViolations);

    public bool PullsALine => Observe(Observation.PullsALine) != 0;

    public int RadioRegister(int register) => Observe(Observation.RadioRegister, register);

    public void Set(PmodSetting setting, int value) => Ask(Request.Set, (int)setting, value);

    public void Wait(int microseconds) => Ask(Request.Wait, 0, microseconds);

    public void Transfer(ushort[] send, ushort[] receive)
    {
        int offset = (send[0] & 0x7F00 | send[1] & 0xFF) - BridgeRegisters.Status;
        if (offset is < 0 or > 15)
            _rest.Transfer(send, receive);
        else if (send[0] >= 0x8000)
            Ask(Request.Write, offset, send[1] >> 8);
        else
            receive[2] = (ushort)(Ask(Request.Read, offset, 0) | Ask(Request.Read, offset + 1, 0) << 8);
    }

    public void Dispose() => _bench.Dispose();

    private int Observe(Observation observation, int index = 0) => Ask(Request.Observe, (int)observation, index);

    private int Ask(Request request, int subject, int value)
    {
        _bench.Write<int>([(int)request, subject, value]);
        return _bench.Read<int>();
    }
}
