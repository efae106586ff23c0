namespace OnboardDecoder.Tests;

public class RadioFaultTests
{
    private readonly RadioBoard _rig = new RadioBoard().Run();

    [Fact]
    public void ALostLockBlanksTheSlotsAndIsCountedOnce() =>
        AssertOutage(on => _rig.Radio.CannotLock = on, Counter.RadioLockLosses, RadioState.NoLock);

    [Fact]
    public void AStoppedClockBlanksTheSlotsAndIsCountedOnce() =>
        AssertOutage(on => _rig.Radio.CrystalIsDead = on, Counter.RadioClockStops, RadioState.NoClock);

    [Fact]
    public void ARadioThatResetsAndIgnoresWritesIsNotTrusted() =>
        AssertOutage(
            on =>
            {
                _rig.Radio.Reset();
                _rig.Radio.IgnoresWrites = on;
            },
            Counter.RadioResets,
            RadioState.Unresponsive
        );

    [Fact]
    public void AnUnpluggedRadioIsCountedOnceAndStartedWhenItIsBack()
    {
        AssertOutage(on => _rig.Bridge.Radio = on ? null : new(), Counter.RadioBusErrors, RadioState.Absent);
        Assert.Equal([Counter.RadioBusErrors], _rig.Faults);
    }

    [Fact]
    public void ARadioThatResetsItselfIsBackWithinASecond()
    {
        _rig.Radio.Reset();
        Assert.InRange(BlanksIn(50), 3, 8);
        Assert.Equal([Counter.RadioResets], _rig.Faults);
    }

    [Fact]
    public void AResetOfTheConcentratorIsNotBlamedOnTheRadio()
    {
        _rig.Concentrator.Reset();
        _rig.Run();
        Assert.Equal(0, BlanksIn(10));
        Assert.Equal([Counter.CounterRestarts, Counter.ConcentratorResets], _rig.Faults);
    }

    [Theory]
    [InlineData((int)BusFault.StuckLow)]
    [InlineData((int)BusFault.StuckHigh)]
    [InlineData((int)BusFault.Throwing)]
    public void AFailedSpiBusIsNotBlamedOnTheRadio(int fault)
    {
        _rig.Board.Bus = (BusFault)fault;
        _rig.Run(40);
        _rig.Board.Bus = BusFault.None;
        _rig.Run();
        Assert.Equal((RadioState.Receiving, 0), (_rig.State, BlanksIn(10)));
        Assert.DoesNotContain(_rig.Faults, counter => counter > Counter.RadioState);
    }

    [Fact]
    public void NoFlippedBitOnTheSpiBusLeavesTheRadioWronglySet()
    {
        // A start takes fewer transfers than this, so every one of them is damaged in turn.
        const int Transfers = 80;
        for (int transfer = 0; transfer < Transfers; transfer++)
        {
            for (int bit = 0; bit < 16; bit++)
            {
                EmulatedConcentrator concentrator = new BoardDescription().NewConcentrator();
                var bus = new GlitchingBus(concentrator, transfer, bit);
                var driver = new RadioDriver(new RegisterBus(bus), new Counters());
                for (int step = 0; step < 150; step++)
                {
                    driver.Step();
                    concentrator.EndSlot();
                }

                EmulatedRadioBridge bridge = concentrator.Bridge;
                Assert.Equal((true, 78), (bridge.IsTrusted, bridge.Radio.GainDecibels));
                Assert.Equal(868_100_000 - 1000 * bridge.IfKilohertz, bridge.Radio.TuningHertz, tolerance: 35);
            }
        }
    }

    [Fact]
    public void ClippedSlotsReachTheGroundPastTheWrapOfTheGatewaresCount()
    {
        _rig.Radio.IsClipping = true;
        _rig.Run(300);
        _rig.Radio.IsClipping = false;
        _rig.Run();
        Assert.Equal(300u, _rig.Ask<Housekeeping>(Opcode.ReadCounters)[Counter.SlotsClipped]);
    }

    [Fact]
    public void StartingAndRestartingTheRadioAllocatesNothing()
    {
        void SufferEachFault()
        {
            _rig.Radio.CannotLock = true;
            _rig.Run().Radio.CannotLock = false;
            _rig.Run().Radio.CrystalIsDead = true;
            _rig.Run().Radio.CrystalIsDead = false;
            _rig.Run().Radio.Reset();
            _rig.Run().Board.Send(Telecommand.Tune(new Tuning(868_300_000, 20)));
            _rig.Run();
        }

        // The first round lets the desktop's runtime load what it needs.
        SufferEachFault();
        long before = _rig.Board.AllocatedInSteps;
        SufferEachFault();
        Assert.Equal(before, _rig.Board.AllocatedInSteps);
        Assert.Equal(2, _rig.Board[Counter.RadioResets]);
    }

    private void AssertOutage(Action<bool> setFault, Counter cause, RadioState state)
    {
        setFault(true);
        Assert.Equal(60, BlanksIn(60));
        Assert.Equal((state, 1), (_rig.State, _rig.Board[cause]));
        Assert.InRange(_rig.Board[Counter.RadioFailedStarts], state == RadioState.Absent ? 0 : 3, 4);

        setFault(false);
        _rig.Run();
        Assert.Equal((RadioState.Receiving, 0), (_rig.State, BlanksIn(10)));
        Assert.Equal([cause], _rig.Faults.Except([Counter.RadioFailedStarts]));
    }

    private int BlanksIn(int slots)
    {
        int before = _rig.Board[Counter.SlotsBlank];
        return _rig.Run(slots).Board[Counter.SlotsBlank] - before;
    }

    /// <summary>Flips one bit in the last word of one transfer, both on its way out and on its way back.</summary>
    private sealed class GlitchingBus(ISpiBus bus, int transfer, int bit) : ISpiBus
    {
        private int _transfers;

        public void Transfer(ushort[] send, ushort[] receive)
        {
            ushort flip = (ushort)(_transfers++ == transfer ? 1 << bit : 0);
            bus.Transfer([.. send[..^1], (ushort)(send[^1] ^ flip)], receive);
            receive[^1] ^= flip;
        }
    }
}
