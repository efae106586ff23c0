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
        _loop = new SlotLoop(
            new BoardPorts(_concentrator, _terminal, this, new VirtualPin(), new VirtualPin(), new UnknownHeap()),
            settings,
            plan
        );
    }

    public string Port => _terminal.Path;

    /// <summary>Runs until stopped. The concentrator hears <paramref name="air"/>, and then silence.</summary>
    public void Run(IRowSource? air, CancellationToken stop)
    {
        long nextSlot = Elapsed() + DataRates.SlotMicroseconds;
        while (!stop.IsCancellationRequested)
        {
            _loop.StepOrIdle();
            if (Elapsed() < nextSlot)
                continue;
            nextSlot += DataRates.SlotMicroseconds;
            int columns = _concentrator.RunningColumns(0);
            ushort[] row = Rows.New(columns);
            if (columns > 0 && air?.Recentre(columns).Read(row) == false)
                air = null;
            _concentrator.EndSlot(row);
        }
    }

    public void Dispose() => _terminal.Dispose();

    int IClock.Microseconds() => (int)Elapsed();

    void IClock.Idle() => _terminal.Wait(10);

    private long Elapsed() => _clock.Elapsed.Ticks / TimeSpan.TicksPerMicrosecond;
}
