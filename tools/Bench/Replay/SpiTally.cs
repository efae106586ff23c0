using OnboardDecoder.Ground;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Bench;

/// <summary>What became of a matrix's rows on their way through the concentrator to the board.</summary>
internal sealed class SpiTally
{
    /// <summary>Rows that had not reached the replay port when their slots came.</summary>
    public long Late { get; set; }

    /// <summary>Rows that were lost or failed their CRC on the way to the replay port.</summary>
    public long Damaged { get; set; }

    /// <summary>Slots that the board itself counts as missed.</summary>
    public long Missed { get; private set; }

    /// <summary>Rows that the board sent back, and so could be checked bit for bit.</summary>
    public long Echoed { get; set; }

    /// <summary>Those of them that differed from what the port played.</summary>
    public long Changed { get; set; }

    /// <summary>The longest that the board says it took for a slot.</summary>
    public uint WorstSlotMicroseconds { get; private set; }

    /// <summary>What was lost and what to do about it, or null if every row arrived.</summary>
    public string? Problem
    {
        get
        {
            (long Count, string Meaning)[] losses =
            [
                (Late, "late, as the host or its input stalled for longer than the port's buffer lasts"),
                (Damaged, "damaged on the way to the concentrator, so check its USB cable"),
                (Missed, "missed by the board, so lower --effort if it counts FifoOverflows, or else check the wiring"),
                (Changed, "changed between the replay port and the board"),
            ];
            string[] found = [.. from loss in losses where loss.Count > 0 select $"{loss.Count:N0} {loss.Meaning}"];
            return found.Length == 0 ? null : string.Join("; ", found);
        }
    }

    /// <summary>Takes the board's own figures from a packet, if it is housekeeping.</summary>
    public void NoteHealth(Telemetry packet)
    {
        if (packet is not Housekeeping health)
            return;

        Missed = health[Counter.SlotsMissed];
        WorstSlotMicroseconds = Math.Max(WorstSlotMicroseconds, health.WorstSlotMicroseconds);
    }

    public override string ToString() =>
        $"{Late:N0} late, {Damaged:N0} damaged, {Missed:N0} missed by the board, "
        + $"{Changed:N0} changed of the {Echoed:N0} that it sent back";
}
