namespace OnboardDecoder.Hal;

/// <summary>What the firmware counts, in the order of the housekeeping packet. New members go last.</summary>
public enum Counter
{
    /// <summary>Slots taken from a flag source, summed over the channels.</summary>
    Slots,

    /// <summary>Frames found, whether or not they reached the link.</summary>
    Detections,

    /// <summary>Slots that the slot counter skipped.</summary>
    SlotsMissed,

    /// <summary>Slots that came again and were ignored.</summary>
    SlotsRepeated,

    /// <summary>Slots in which the source measured nothing.</summary>
    SlotsBlank,

    /// <summary>Slots set aside because every flag was set.</summary>
    SlotsJammed,

    /// <summary>Times the slot counter started again from another value.</summary>
    CounterRestarts,

    /// <summary>Status reads that failed their check, as on a stuck bus.</summary>
    SpiStatusErrors,

    /// <summary>Slot records that failed their check.</summary>
    SpiRecordErrors,

    /// <summary>SPI transfers that threw.</summary>
    SpiExceptions,

    /// <summary>Probes that found no working energy interface.</summary>
    ConcentratorAbsent,

    /// <summary>Times a running channel was found stopped.</summary>
    ConcentratorResets,

    /// <summary>Records that carried the concentrator's overflow flag.</summary>
    FifoOverflows,

    /// <summary>
    /// Slots with more frames than the per-slot limit or, in real air, more candidates than its allowance of work.
    /// </summary>
    OverloadedSlots,

    /// <summary>Frames beyond the per-slot limit, which were not sent.</summary>
    DetectionsOverLimit,

    /// <summary>Packets that did not fit the transmit queue.</summary>
    PacketsDropped,

    /// <summary>Frames in those packets.</summary>
    DetectionsDropped,

    /// <summary>Writes of which the UART took nothing.</summary>
    LinkStalls,

    /// <summary>UART calls that threw.</summary>
    LinkErrors,

    /// <summary>Received frames with a bad escape, length or header.</summary>
    FramingErrors,

    /// <summary>Received packets with a bad CRC.</summary>
    CrcErrors,

    /// <summary>Hop sequences found damaged and made again.</summary>
    TableRepairs,

    /// <summary>Exceptions in a channel's decoder, each of which restarted it.</summary>
    DecoderFaults,

    /// <summary>Slots whose work took longer than a slot.</summary>
    Overruns,

    /// <summary>Telecommands carried out, injected slots included.</summary>
    CommandsAccepted,

    /// <summary>Sound packets that were refused as telecommands.</summary>
    CommandsRejected,

    /// <summary>Candidates dropped because other frames explain them.</summary>
    CandidatesPruned,

    /// <summary>Candidates reported unjudged, because the table of candidates was full.</summary>
    CandidatesUnpruned,

    /// <summary>Real air: candidates judged before their turn, because their table was full.</summary>
    CandidatesHurried,

    /// <summary>Real air: candidates beyond the slot's allowance of work, which were not weighed.</summary>
    CandidatesOverLimit,

    /// <summary>Real air: frames that were not reported because a telecommand had named them.</summary>
    KnownFrames,

    /// <summary>Real air: slots worked on at less than full effort.</summary>
    SlotsShed,

    /// <summary>
    /// Real air: times that a hop sequence's turn came and it was not searched, for lack of effort or allowance.
    /// </summary>
    SequencesSkipped,

    /// <summary>
    /// Real air: candidates dropped because there was no time to judge them before their report was due.
    /// </summary>
    CandidatesExpired,

    /// <summary>Not a count but the present state: the steps by which real air's effort is below full.</summary>
    EffortGivenUp,

    /// <summary>Slots whose flags were not sent to a recording host, because the link had no room for them.</summary>
    SlotsNotRecorded,

    /// <summary>Telecommands since boot that changed a setting. Only a reset of the board returns it to zero.</summary>
    ChangesSinceBoot,

    /// <summary>Real air: slots in which a wide signal hid a part of the channel.</summary>
    SlotsDrowned,

    /// <summary>Not a count but the present state: a <see cref="Hal.RadioState"/>.</summary>
    RadioState,

    /// <summary>Times the radio's synthesiser lost its lock.</summary>
    RadioLockLosses,

    /// <summary>Times the radio's clock stopped.</summary>
    RadioClockStops,

    /// <summary>Times the radio was found to have reset itself.</summary>
    RadioResets,

    /// <summary>Times a radio that had answered the concentrator stopped doing so.</summary>
    RadioBusErrors,

    /// <summary>Attempts to start the radio that ended with no clock, no lock or a wrong register.</summary>
    RadioFailedStarts,

    /// <summary>Slots in which a sample reached full scale while the radio was receiving.</summary>
    SlotsClipped,
}
