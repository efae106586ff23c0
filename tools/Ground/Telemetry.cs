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

/// <summary>One slot of one channel, as the board's concentrator gave it.</summary>
/// <param name="Status">The status bits of a <see cref="SlotRecord"/>.</param>
public sealed record HeardFlags(uint Slot, int Channel, int Status, int Columns, ushort[] Row) : Telemetry;

/// <summary>The settings in force on the board.</summary>
/// <param name="PinnedEffort">Null while the firmware chooses its own effort.</param>
public sealed record SettingsReport(DecoderSettings Settings, int? PinnedEffort) : Telemetry
{
    public FlagSource Source { get; init; }

    public bool IsRecording { get; init; }

    /// <summary>Telecommands that have changed a setting. A reset discards them all, and returns this to 0.</summary>
    public uint ChangesSinceBoot { get; init; }

    /// <summary>What a radio is set to, if there is one. Null from a firmware that cannot tune.</summary>
    public Tuning? Tuning { get; init; }

    /// <summary>The longest sleep of the low-power mode, or 0 if that is off.</summary>
    public int SleepSlots { get; init; }

    /// <summary>Null unless the board runs a smaller memory plan than its image asked for.</summary>
    public HeapShortfall? Shortfall { get; init; }

    /// <summary>Whether this is the packet that a board sends unasked when it has booted.</summary>
    public bool AnnouncesBoot { get; init; }

    public string Describe()
    {
        string rates = Settings.HearsBothRates
            ? $"{Settings.DataRate} and {Settings.FastestRate}"
            : $"{Settings.DataRate}";
        string method = Settings.Prune ? "prune" : "greedy";
        string mode = Settings.IsAir ? DescribeAir() : DescribeSlotted();
        return $"{rates}, {method}, depth {Settings.Depth}, {Settings.MissPercent}% misses, {mode}; {DescribeState()}";
    }

    private string DescribeState()
    {
        string recording = IsRecording ? ", and recorded" : "";
        string age =
            ChangesSinceBoot == 0
                ? "These are the settings of boot"
                : $"A reset would discard the {ChangesSinceBoot} changes since boot";
        string tuning = Tuning == null ? "" : $" The radio's setting is {Tuning.Describe()}.";
        string sleep = SleepSlots == 0 ? "never asleep" : $"asleep for up to {SleepSlots} slots at a time";
        string shortfall = Shortfall == null ? "" : $" {Shortfall.Describe()}";
        return $"{sleep}; flags from the {Source.ToString().ToLowerInvariant()}{recording}. {age}.{tuning}{shortfall}";
    }

    private string DescribeSlotted()
    {
        string jamming = Settings.RejectJammed ? ", jammed slots rejected" : "";
        return $"slotted frames of {Settings.Fragments} fragments{jamming}";
    }

    private string DescribeAir()
    {
        string headers = Settings.IgnoreHeaders ? ", no headers" : "";
        bool hasOwnLengths = Settings.FewestFragments != 0 || Settings.MostFragments != 0;
        string lengths = hasOwnLengths ? $", {Settings.ShortestFrame} to {Settings.LongestFrame} fragments" : "";
        string effort = PinnedEffort == null ? "automatic effort" : $"effort pinned at {PinnedEffort}";
        return $"real air, {Settings.Guard} guard columns, drift to {Settings.MaxDrift} Hz/s{headers}{lengths}, "
            + $"confidence from {Settings.MinConfidencePercent}%, {effort}";
    }
}

/// <summary>The board's health. The slot times cover the slots since the packet before.</summary>
public sealed record Housekeeping(
    uint MeanSlotMicroseconds,
    uint WorstSlotMicroseconds,
    uint FreeHeapBytes,
    IReadOnlyList<uint> Counts
) : Telemetry
{
    // These rise on a healthy board too.
    private static readonly Counter[] Ordinary =
    [
        Counter.Slots,
        Counter.Detections,
        Counter.SlotsBlank,
        Counter.CommandsAccepted,
        Counter.CandidatesPruned,
        Counter.KnownFrames,
        Counter.EffortGivenUp,
        Counter.ChangesSinceBoot,
        Counter.RadioState,
    ];

    /// <summary>A counter's value, or 0 for one that the board did not send.</summary>
    public uint this[Counter counter] => (int)counter < Counts.Count ? Counts[(int)counter] : 0;

    /// <summary>The counters of faults and losses that are not zero.</summary>
    public IEnumerable<Counter> Faults =>
        Enum.GetValues<Counter>().Except(Ordinary).Where(counter => this[counter] != 0);

    /// <summary>Real air's present effort, up to <see cref="Firmware.Effort.Full"/>.</summary>
    public int Effort => Firmware.Effort.Full - (int)this[Counter.EffortGivenUp];

    public RadioState Radio => (RadioState)this[Counter.RadioState];

    public string Times =>
        $"A slot takes {MeanSlotMicroseconds:N0} us, at worst {WorstSlotMicroseconds:N0} us; "
        + $"{FreeHeapBytes:N0} bytes of heap are free; effort {Effort} of {Firmware.Effort.Full}"
        + (Radio == RadioState.None ? "" : $"; radio: {Radio}");

    public string Describe(IEnumerable<Counter> counters) =>
        string.Join(", ", counters.Select(counter => $"{counter} {this[counter]}"));
}
