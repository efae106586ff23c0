using OnboardDecoder.Profiling;
using Xunit.Abstractions;

namespace OnboardDecoder.Tests;

public class RadioBudgetTests(ITestOutputHelper output)
{
    [Fact]
    public void WatchingTheRadioCostsAFewDozenInstructionsASlotAndNoStepIsLong()
    {
        long[] counts = (long[])CountingContext.OfFirmware().Call(Count, []);
        (long bytes, long longestStep, long perSlot) = (counts[0], counts[1], counts[2]);
        output.WriteLine($"{bytes} bytes, {longestStep} IL in the longest step, {perSlot} IL a slot");

        Assert.InRange(bytes, 1, 200);
        Assert.InRange(longestStep, 1, 600);
        Assert.InRange(perSlot, 1, 30);
    }

    private static long[] Count()
    {
        var bus = new RegisterBus(new BoardDescription().NewConcentrator());
        var counters = new Counters();
        long bytesBefore = Probe.AllocatedBytes;
        var driver = new RadioDriver(bus, counters);
        long longestStep = 0;
        long lastStep = 0;
        int wait = 0;
        for (int step = 0; step < 50; step++)
        {
            long before = Probe.AllInstructions;
            wait = driver.Step();
            lastStep = Probe.AllInstructions - before;
            longestStep = Math.Max(longestStep, lastStep);
        }

        // The test's own code is not instrumented, so the driver itself is added by hand.
        long bytes = Probe.AllocatedBytes - bytesBefore + BoardHeap.BytesFor(driver);
        return [bytes, longestStep, lastStep * DataRates.SlotMicroseconds / wait];
    }
}
