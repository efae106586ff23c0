namespace OnboardDecoder.Tests;

/// <summary>The firmware's radio driver, through the Verilog and its I2C pins, against a model of the Pmod.</summary>
public sealed class RadioBridgeTests : IDisposable
{
    // The bridge gives up on a job, and looks at a trusted radio, after 44 ms.
    private const int BridgeTimerMicroseconds = 46_000;
    private const int HalfATuningStep = 35;

    private readonly Counters _counters = new();
    private readonly SimulatedRadioBridge _bridge;
    private readonly RegisterBus _bus;
    private readonly RadioDriver _driver;

    public RadioBridgeTests()
    {
        Needs.Verilator();
        _bridge = new SimulatedRadioBridge();
        _bus = new RegisterBus(_bridge);
        _driver = new RadioDriver(_bus, _counters);
    }

    private int Status => _bus.ReadPair(BridgeRegisters.Status) & 0xFF;

    private IEnumerable<Counter> Faults =>
        Enum.GetValues<Counter>().Where(counter => counter != Counter.RadioState && _counters.Read(counter) != 0);

    public void Dispose() => _bridge.Dispose();

    [SkippableTheory]
    [InlineData(36, 150, 20, 0xF4)]
    [InlineData(32, 0, 0, 0xF8)]
    [InlineData(36, 4000, 300, 0xF4)]
    public void TheDriverStartsAndRetunesTheRadio(int megahertz, int busy, int stretch, int bandwidthRegister)
    {
        _bridge.Set(PmodSetting.CrystalMegahertz, megahertz);
        _bridge.Set(PmodSetting.BusyMicroseconds, busy);
        _bridge.Set(PmodSetting.StretchMicroseconds, stretch);
        RunUntil(RadioState.Receiving);
        AssertReceivesAt(868_100_000);
        Assert.Equal((0x3E, bandwidthRegister), (_bridge.RadioRegister(0x0C), _bridge.RadioRegister(0x0D)));
        Assert.Equal(0, _bridge.Restarts);

        _driver.TryTune(903_000_000, gainDecibels: 0);
        RunUntil(RadioState.Receiving);
        AssertReceivesAt(903_000_000);
        Assert.Equal((0xC0, 1), (_bridge.RadioRegister(0x0C), _bridge.Restarts));
        Assert.Equal(0, _bridge.TimingViolations);
        Assert.Empty(Faults);
    }

    [SkippableTheory]
    [InlineData(PmodSetting.NoLock, Counter.RadioLockLosses)]
    [InlineData(PmodSetting.DeadCrystal, Counter.RadioClockStops)]
    [InlineData(PmodSetting.Brownout, Counter.RadioResets)]
    [InlineData(PmodSetting.HoldsScl, Counter.RadioBusErrors)]
    [InlineData(PmodSetting.HoldsSda, Counter.RadioBusErrors)]
    public void TheBridgeEndsTheTrustByItselfAndTheDriverNamesTheCause(PmodSetting fault, Counter cause)
    {
        RunUntil(RadioState.Receiving);
        _bridge.Set(fault, 1);
        _bridge.Wait(2 * BridgeTimerMicroseconds);
        Assert.False(_bridge.IsTrusted);

        _bridge.Set(fault, 0);
        RunUntil(RadioState.Starting);
        RunUntil(RadioState.Receiving);
        AssertReceivesAt(868_100_000);
        Assert.Equal([cause], Faults);
        Assert.Equal((1, 0), (_counters.Read(cause), _bridge.Restarts));
    }

    [SkippableTheory]
    [InlineData(PmodSetting.Absent)]
    [InlineData(PmodSetting.HoldsScl)]
    [InlineData(PmodSetting.HoldsSda)]
    public void AJobThatCannotGetThroughEndsAndLeavesTheBusFree(PmodSetting fault)
    {
        _bridge.Set(fault, 1);
        RunUntil(RadioState.Absent);
        Assert.Equal(BridgeRegisters.Failed, Status);
        Assert.False(_bridge.PullsALine);

        _bridge.Set(fault, 0);
        RunUntil(RadioState.Receiving);
        Assert.Empty(Faults);
    }

    [SkippableFact]
    public void ASlaveThatWasCutOffInAByteIsClockedFree()
    {
        _bridge.Set(PmodSetting.StrandedInRead, 1);
        _bus.Write(BridgeRegisters.Command, BridgeRegisters.ResetRadio);
        Assert.Equal(BridgeRegisters.Busy, Status);
        _bridge.Wait(5_000);
        Assert.Equal(0, Status);
    }

    [SkippableFact]
    public void WhileTheRadioIsTrustedStrayWritesDoNotReachIt()
    {
        RunUntil(RadioState.Receiving);
        _bus.Write(BridgeRegisters.Value, 0);
        _bus.Write(BridgeRegisters.Access, 0x80);
        _bus.Write(BridgeRegisters.Command, BridgeRegisters.ResetRadio);
        AssertReceivesAt(868_100_000);
    }

    /// <summary>The trust must also outlast the bridge's own first look at the radio.</summary>
    private void AssertReceivesAt(int hertz)
    {
        _bridge.Wait(2 * BridgeTimerMicroseconds);
        Assert.True(_bridge.IsTrusted);
        Assert.Equal(BridgeRegisters.Trusted, Status);
        Assert.InRange(_bridge.TuningHertz + SimulatedRadioBridge.IfHertz - hertz, -HalfATuningStep, HalfATuningStep);
    }

    /// <summary>The driver's long rests are cut short, since nothing happens in them.</summary>
    private void RunUntil(RadioState wanted)
    {
        const int LongestWaitMicroseconds = 6_000;
        for (int step = 0; step < 200 && _counters.Read(Counter.RadioState) != (int)wanted; step++)
            _bridge.Wait(Math.Min(_driver.Step(), LongestWaitMicroseconds));
        Assert.Equal(wanted, (RadioState)_counters.Read(Counter.RadioState));
    }
}
