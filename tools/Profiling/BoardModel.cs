using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Profiling;

/// <summary>The board that instrumented firmware runs on. It always has a board's buffers.</summary>
public sealed record BoardModel
{
    /// <summary>The IL instructions that an ESP32 at 240 MHz is estimated to execute in a slot.</summary>
    internal const int EstimatedSpeed = 125_000;

    /// <summary>The IL instructions that it executes in a slot, or null for a board that always keeps up.</summary>
    public int? InstructionsPerSlot { get; init; }

    /// <summary>The speed of its UART, or null for one that loses nothing.</summary>
    public int? Baud { get; init; }

    /// <summary>Real air: the effort to pin, or null to leave it to the firmware.</summary>
    public int? Effort { get; init; }

    /// <summary>
    /// For a <see cref="CostMeter"/>: the longest sleep in slots, or 0 for none. A board that sleeps has no host to
    /// name known frames, and the estimated speed unless it is given another.
    /// </summary>
    public int SleepSlots { get; init; }

    /// <summary>For use inside a <see cref="CountingContext"/>, where the probe counts.</summary>
    internal Replay NewReplay(
        DecoderSettings settings,
        IEnumerable<Frame> known,
        Stream? capture,
        Action<ReplayPhase>? onPhase
    ) =>
        new(settings)
        {
            BoardSized = true,
            Speed = InstructionsPerSlot is int speed ? new BoardSpeed(speed, () => Probe.AllInstructions) : null,
            Baud = Baud,
            Effort = Effort,
            Known = known,
            Capture = capture,
            OnPhase = onPhase,
        };
}
