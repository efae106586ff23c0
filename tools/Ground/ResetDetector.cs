using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;

namespace OnboardDecoder.Ground;

/// <summary>
/// Tells from the packets alone that a board has been reset. Any of three signs will do, since the link may lose one:
/// the packet of boot, a sequence count that starts again, and a fall of ChangesSinceBoot. The slot counter is no sign.
/// It belongs to the concentrator, which may count on through the board's reset, or have a reset of its own.
/// </summary>
internal sealed class ResetDetector
{
    // A board repeats a packet at its next write, or when asked for its last answer. That is never so many slots later.
    private const int SlotsBeyondARepeat = 32;

    private History _history = new();
    private bool _hasHeardBoard;

    /// <summary>Returns the reset that this packet is the first to show, or null.</summary>
    /// <param name="count">The packet's sequence count.</param>
    public BoardReset? Examine(Telemetry packet, int count, CountOrder order)
    {
        BoardReset? reset = null;
        if (SignOfReset(packet, count, order) is string sign)
        {
            reset = new BoardReset(sign, _history.LastSlot, IsFirstPacket: !_hasHeardBoard);
            _history = new History();
            order = CountOrder.First;
        }

        _hasHeardBoard = true;
        Remember(packet, order);
        return reset;
    }

    /// <summary>
    /// A Settings packet whose count has wrapped to 0 looks the same, but follows on from the others.
    /// </summary>
    private static bool IsPacketOfBoot(Telemetry packet, CountOrder order) =>
        packet is SettingsReport { AnnouncesBoot: true } && order != CountOrder.Onward;

    private static uint? SlotOf(Telemetry packet) =>
        packet switch
        {
            Detections batch => batch.Slot,
            HeardFlags flags => flags.Slot,
            _ => null,
        };

    private static uint? ChangesOf(Telemetry packet) =>
        packet switch
        {
            Housekeeping health => health[Counter.ChangesSinceBoot],
            SettingsReport report => report.ChangesSinceBoot,
            _ => null,
        };

    private static bool IsNewest(CountOrder order) => order is CountOrder.First or CountOrder.Onward;

    private string? SignOfReset(Telemetry packet, int count, CountOrder order)
    {
        if (IsPacketOfBoot(packet, order))
            return "it has announced its boot";
        if (_history.HasFailed)
            return "it has started again after a failure";
        if (HasCountStartedAgain(packet, count, order))
            return "its packets are counted from the start again";
        if (IsNewest(order) && ChangesOf(packet) < _history.Changes)
            return "its count of changes since boot has fallen";
        return null;
    }

    private bool HasCountStartedAgain(Telemetry packet, int count, CountOrder order) =>
        order switch
        {
            CountOrder.Behind => true,
            CountOrder.BeforeFirst => !MayBelongToLastAnswer(packet),
            CountOrder.Repeated => count == 0 && IsTooOldToBeRepeated(packet),
            _ => false,
        };

    /// <summary>A packet that was lost comes out of order if a host asks for the last answer again.</summary>
    private bool MayBelongToLastAnswer(Telemetry packet) =>
        packet switch
        {
            Detections batch => batch.Slot == _history.LastSlot,
            Reply => _history.LastReply == Opcode.Resend,
            Housekeeping => _history.LastReply is Opcode.Resend or Opcode.ReadCounters,
            _ => false,
        };

    /// <summary>
    /// On a bench, a board may hear the same recording after each boot, and then sends the same bytes. But a UART that
    /// keeps failing repeats the same old packets for as long as it fails.
    /// </summary>
    private bool IsTooOldToBeRepeated(Telemetry packet) =>
        !_history.IsRepeating && (long?)_history.LastSlot - SlotOf(packet) > SlotsBeyondARepeat;

    private void Remember(Telemetry packet, CountOrder order)
    {
        _history.HasFailed |= packet is Failure;
        _history.IsRepeating |= order == CountOrder.Repeated && SlotOf(packet) != null;
        if (!IsNewest(order))
            return;

        _history.LastSlot = SlotOf(packet) ?? _history.LastSlot;
        _history.Changes = ChangesOf(packet) ?? _history.Changes;
        _history.LastReply = (packet as Reply)?.Opcode ?? _history.LastReply;
    }

    /// <summary>What the board has said since it last started.</summary>
    private sealed class History
    {
        public uint? LastSlot { get; set; }

        public uint Changes { get; set; }

        public Opcode? LastReply { get; set; }

        /// <summary>
        /// Whether it has sent a Failure packet, which is the last thing that it does before it reboots.
        /// </summary>
        public bool HasFailed { get; set; }

        /// <summary>Whether it has been known to send frames or flags twice.</summary>
        public bool IsRepeating { get; set; }
    }
}
