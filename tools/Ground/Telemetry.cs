using System.Collections.Immutable;
using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Ground;

/// <summary>A packet from the board.</summary>
public abstract record Telemetry;

/// <summary>The frames that one channel reported while it worked on <paramref name="Slot"/>.</summary>
public sealed record Detections(uint Slot, int Channel, ImmutableArray<Frame> Frames) : Telemetry;

/// <summary>The answer to the telecommand that had sequence count <paramref name="CommandCount"/>.</summary>
public sealed record Reply(Opcode Opcode, int CommandCount, ReplyStatus Status, IReadOnlyList<uint> Values) : Telemetry;

/// <summary>The board's health. The slot times cover the slots since the packet before.</summary>
public sealed record Housekeeping(uint MeanSlotMicroseconds, uint WorstSlotMicroseconds, uint FreeHeapBytes, IReadOnlyList<uint> Counts) : Telemetry
{
    private static readonly Counter[] Ordinary = [Counter.Slots, Counter.Detections, Counter.SlotsBlank, Counter.CommandsAccepted, Counter.CandidatesPruned, Counter.KnownFrames];

    public uint this[Counter counter] => (int)counter < Counts.Count ? Counts[(int)counter] : 0;

    /// <summary>The counters of faults and losses that are not zero.</summary>
    public IEnumerable<Counter> Faults => Enum.GetValues<Counter>().Except(Ordinary).Where(counter => this[counter] != 0);

    public string Times => $"A slot takes {MeanSlotMicroseconds:N0} us, at worst {WorstSlotMicroseconds:N0} us; {FreeHeapBytes:N0} bytes of heap are free";

    public string Describe(IEnumerable<Counter> counters) => string.Join(", ", counters.Select(counter => $"{counter} {this[counter]}"));
}
