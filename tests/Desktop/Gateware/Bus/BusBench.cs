using OnboardDecoder.Gateware;

namespace OnboardDecoder.Tests;

/// <summary>
/// The gateware's bus side under Verilator. The commands are those of hal/Gateware/sim/bus_bench.cpp.
/// </summary>
internal sealed class BusBench : IConcentratorUnderTest
{
    public const int RadioIfKilohertz = -300;

    /// <summary>From a row's first clock to its last.</summary>
    public const int RowClocks = 4 * PlainHost.Widest;

    /// <summary>From a row's end until its record is waiting, at most.</summary>
    public const int WritingClocks = 460;

    private static readonly BenchDesign Design = new(
        "concentrator_bus",
        "bus_bench.cpp",
        ("RADIO_IF_KHZ", RadioIfKilohertz)
    );

    private readonly RunningBench _bench;

    public BusBench()
    {
        Needs.Verilator();
        _bench = new RunningBench(Design);
        Pins = new SimulatedSpiBus(_bench);
    }

    public SimulatedSpiBus Pins { get; }

    public ISpiBus Spi => Pins;

    public void EndSlot(bool[] row)
    {
        // The flags of a blank row are set, to show that they do not reach the record.
        QueueMeasuredRow(row ?? [.. Enumerable.Repeat(true, PlainHost.Widest)], blank: row == null);
        FinishRows();
    }

    /// <summary>The row starts after the delay, and plays while other commands let time pass.</summary>
    public void QueueMeasuredRow(bool[] row, int delayClocks = 0, bool blank = false) =>
        QueueRow('D', row, delayClocks, blank, restart: false);

    public void QueueReplayedRow(bool[] row, int delayClocks = 0, bool blank = false, bool restart = false) =>
        QueueRow('R', row, delayClocks, blank, restart);

    public void FinishRows()
    {
        Command('F');
        Wait(WritingClocks);
    }

    public void Wait(int clocks)
    {
        Command('W');
        _bench.Write(clocks);
    }

    public void Reset() => Command('X');

    public void SetNextSlot(uint slot)
    {
        Command('N');
        _bench.Write(slot);
    }

    public void SetReplayActive(bool isActive)
    {
        Command('A');
        _bench.Write(isActive);
    }

    public void ReportLateSlot() => Command('l');

    public void ReportDamagedSlot() => Command('d');

    public void ReportRadioRestart() => Command('r');

    public void ReportClippedSample() => Command('c');

    /// <summary>
    /// Clocks the first bits of some bytes, within a transfer that is open, and returns what came back.
    /// </summary>
    public byte[] Exchange(byte[] send, int? bits = null)
    {
        byte[] received = new byte[send.Length];
        Pins.Exchange(send, received, bits ?? 8 * send.Length);
        return received;
    }

    /// <summary>A transfer that ends after so many bits.</summary>
    public byte[] CutTransfer(byte[] send, int bits)
    {
        Pins.Select();
        byte[] received = Exchange(send, bits);
        Pins.Deselect();
        return received;
    }

    public void Dispose() => _bench.Dispose();

    private void Command(char letter) => _bench.Write((byte)letter);

    private void QueueRow(char source, bool[] row, int delayClocks, bool blank, bool restart)
    {
        Command(source);
        _bench.Write(delayClocks);
        _bench.Write<bool>([blank, restart, .. row]);
    }
}
