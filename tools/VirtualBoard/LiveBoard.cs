using System.Diagnostics;
using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.VirtualBoard;

/// <summary>The firmware's slot loop in real time, behind a pseudo-terminal, with memory for every data rate.</summary>
public sealed class LiveBoard : IClock, IDisposable
{
    private readonly PseudoTerminal _terminal = new();
    private readonly EmulatedConcentrator _concentrator = new(1);
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly SlotLoop _loop;

    public LiveBoard(DecoderSettings settings)
    {
        MemoryPlan plan = new MemoryPlan().Include(settings);
        foreach (DataRate rate in Enum.GetValues<DataRate>().Where(rate => rate.IsReal()))
            plan.Include(rate, guard: DecoderSettings.MaxGuard);
        var ports = new BoardPorts(
            _concentrator,
            _terminal,
            this,
            new VirtualPin(),
            new VirtualPin(),
            new UnknownHeap()
        );
        _loop = new SlotLoop(ports, settings, plan);
    }

    public string Port => _terminal.Path;

    /// <summary>Runs until stopped. The concentrator hears <paramref name="air"/>, and then silence.</summary>
    public void Run(IRowSource? air, CancellationToken stop)
    {
        long slotEnd = ElapsedMicroseconds() + DataRates.SlotMicroseconds;
        while (!stop.IsCancellationRequested)
        {
            _loop.StepOrIdle();
            if (ElapsedMicroseconds() < slotEnd)
                continue;
            slotEnd += DataRates.SlotMicroseconds;

            // A telecommand may have changed the channel's width since the last slot.
            int columns = _concentrator.RunningColumns(0);
            ushort[] row = Rows.New(columns);
            if (columns > 0 && air != null)
            {
                bool hasEnded = !air.Recentre(columns).Read(row);
                if (hasEnded)
                    air = null;
            }

            _concentrator.EndSlot(row);
        }
    }

    public void Dispose() => _terminal.Dispose();

    int IClock.Microseconds() => (int)ElapsedMicroseconds();

    void IClock.Idle() => _terminal.Wait(RuntimeTick.Milliseconds);

    private long ElapsedMicroseconds() => _clock.Elapsed.Ticks / TimeSpan.TicksPerMicrosecond;
}
