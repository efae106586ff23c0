extern alias StandIns;

using OnboardDecoder.Profiling;
using StandIns::OnboardDecoder.DeviceStandIns;

namespace OnboardDecoder.Tests;

/// <summary>Runs the application's Main on a chip that fails. On the stand-ins, it returns after the reboot.</summary>
public sealed class FailedMainTests
{
    [Fact]
    public async Task EveryFailureEndsInARebootAndIsReportedIfTheLinkAllows()
    {
        // Each waits before its reboot, so they run side by side, each with its own copy of the stand-ins.
        string[] faults = ["heap", "output", "pins", "link"];
        string[] told = await Task.WhenAll(
                faults.Select(fault =>
                    Task.Factory.StartNew(
                        () => (string)CountingContext.OfFirmware().Call(RunMain, [fault]),
                        TaskCreationOptions.LongRunning
                    )
                )
            )
            .WaitAsync(TimeSpan.FromSeconds(30));

        Assert.Contains("smallest memory plan does not fit. 5,000 bytes of heap were free. It needs 8,192", told[0]);
        Assert.Contains("IOException: The output failed", told[1]);
        Assert.Equal(["", ""], told[2..]);
    }

    private static string RunMain(string fault)
    {
        var chip = new FailingChip(fault);
        VirtualChip.Current = chip;
        App.Program.Main();

        Assert.Equal((1, 0), (RuntimeCosts.Reboots, RuntimeCosts.SendsCutShort));
        List<Telemetry> packets = [];
        chip.Rig.Link.Drain(new TelemetryParser(packets.Add).Feed);
        return packets.OfType<Failure>().SingleOrDefault()?.Describe() ?? "";
    }

    private sealed class FailingChip(string fault) : IVirtualChip
    {
        private const int MicrosecondsPerReading = 1000;

        private bool _isRunning;

        public Rig Rig { get; } = new();

        public int BytesToRead => 0;

        public ulong Microseconds => (ulong)(Rig.Clock.Now += MicrosecondsPerReading);

        public uint FreeHeapBytes => fault == "heap" ? 5000u : 20_000u;

        public void AssignPin(int pin, int deviceFunction) => FailIf("pins");

        public void Transfer(ushort[] send, ushort[] receive)
        {
            Rig.Concentrator.Transfer(send, receive);
            if (_isRunning)
                Rig.EndSlot([null]);
        }

        public void Write(byte[] buffer, int offset, int count)
        {
            if (_isRunning)
                FailIf("link");
            _isRunning = true;
            Rig.Link.Write(buffer[offset..], count);
        }

        public int Read(byte[] buffer, int offset, int count) => 0;

        public void OpenSpi(int bus, int selectPin, int mode, int hertz, int wordBits) { }

        public void OpenSerial(string name, int baudRate, int bufferBytes) { }

        public void OpenOutput(int pin) { }

        public void SetPin(int pin, bool high)
        {
            // The slot loop survives a bad bus or link, but not a marker pin that throws at the first slot.
            if (_isRunning)
                throw new IOException("The output failed.");
        }

        private void FailIf(string part)
        {
            if (fault == part)
                throw new IOException($"The {part} failed.");
        }
    }
}
