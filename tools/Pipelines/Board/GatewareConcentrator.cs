using OnboardDecoder.Bench;
using OnboardDecoder.Firmware;
using OnboardDecoder.Gateware;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Pipelines;

/// <summary>
/// The gateware's replay port and bus side under Verilator, as a virtual board's concentrator. The rows of the air take
/// the detector's place. The commands are those of hal/Gateware/sim/replay_bench.cpp.
/// </summary>
internal sealed class GatewareConcentrator : ILiveConcentrator, IDisposable
{
    // The clock runs 24 times slower than the chip's, so that real time costs little. A slot still has room for 24 rows
    // on the serial line, and for the firmware's longest transfer, which is 42,000 clocks on a board with no preset.
    // At this rate a clock is a microsecond.
    private const int ClockHertz = 1_000_000;
    private const int Baud = 125_000;

    // Time that a busy desktop has taken from the simulation is not made up. The host could not have been heard in it,
    // and its rows would seem late.
    private const long LongestStepMicroseconds = DataRates.SlotMicroseconds / 2;

    private const byte PassCommand = (byte)'P';
    private const byte DetectorRowCommand = (byte)'D';
    private const byte ResetCommand = (byte)'X';

    private static readonly BenchDesign Design = new(
        "replay_rig",
        "replay_bench.cpp",
        ("CLOCK_HZ", ClockHertz),
        ("BAUD", Baud),
        ("SLOT_CLOCKS", DataRates.SlotMicroseconds)
    );

    private readonly RunningBench _bench;
    private readonly ISerialLink _serial;
    private readonly byte[] _fromHost;
    private bool _lineIsBusy;

    /// <param name="serial">The replay port's line to the host.</param>
    /// <param name="onBuilding">Called if the simulation has to be built first.</param>
    public GatewareConcentrator(ISerialLink serial, Action? onBuilding = null, CancellationToken stop = default)
    {
        _bench = new RunningBench(Design, onBuilding: onBuilding, stop: stop);
        _serial = serial;
        _fromHost = new byte[serial.ReceiveBufferBytes];
        Spi = new SimulatedSpiBus(_bench);
    }

    public ISpiBus Spi { get; }

    public int Columns(int channel) => ReplayProtocol.Columns;

    public void EndSlot(ushort[][] rows)
    {
        _bench.Write(DetectorRowCommand);
        for (int column = 0; column < ReplayProtocol.Columns; column++)
            _bench.Write(Rows.Get(rows[0], column));
    }

    public long Pass(long microseconds)
    {
        // Bytes that the line has no time for wait in the terminal, whose limit then holds the host back.
        int count = _lineIsBusy ? 0 : _serial.Read(_fromHost);
        _bench.Write(PassCommand);
        _bench.Write((int)Math.Min(microseconds, LongestStepMicroseconds));
        _bench.Write(count);
        _bench.Write<byte>(_fromHost.AsSpan(0, count));

        int microsecondsAhead = _bench.Read<int>();
        _lineIsBusy = _bench.Read<bool>();
        byte[] toHost = new byte[_bench.Read<int>()];
        _bench.Read<byte>(toHost);
        if (toHost.Length > 0)
            _serial.Write(toHost, toHost.Length);
        return microsecondsAhead;
    }

    /// <summary>What the iCEBreaker's button does.</summary>
    public void Reset() => _bench.Write(ResetCommand);

    public void Dispose() => _bench.Dispose();
}
