namespace OnboardDecoder.Firmware;

/// <summary>
/// What a board asks of its heap at boot, and what it gives up if the heap is short. The application, obdec image and
/// the virtual board all plan their memory here.
/// </summary>
/// <param name="settings">The settings at boot. <see cref="TryShrink"/> may narrow their guard band in place.</param>
public sealed class BootPlan(DecoderSettings settings)
{
    /// <summary>
    /// The heap that must stay free. nanoCLR takes each call's stack frame from the heap. If it finds no room for one,
    /// it compacts the heap and goes on after the call, without having made it, so the results are silently wrong.
    /// In an emulator, 2,900 bytes more than boot needed were enough to be right, and 8,000 to stop collecting.
    /// </summary>
    public const int HeadroomBytes = 8192;

    // The guard band costs memory in steps of this many columns on each side.
    private const int GuardStepColumns = 8;

    // The room for candidates is halved, and halved again, but no further.
    private const int MostCandidateHalvings = 2;

    private bool _canSwitch = true;
    private bool _canResend = true;
    private int _candidateHalvings;

    /// <summary>The settings at boot.</summary>
    public DecoderSettings Settings => settings;

    /// <summary>Channels to decode.</summary>
    public int Channels { get; set; } = 1;

    /// <summary>The widest guard band that a telecommand can ask for.</summary>
    public int WidestGuard { get; set; } = settings.Guard;

    /// <summary>The data rates that a telecommand can switch to, beside that of the settings.</summary>
    public int[] SwitchableDataRates { get; set; } = [(int)DataRate.DR8, (int)DataRate.DR9];

    /// <summary>Whether a telecommand can switch to pruning slotted frames.</summary>
    public bool CanPruneSlottedFrames { get; set; }

    /// <summary>The size of every buffer, as the plan now stands.</summary>
    public MemoryPlan Memory()
    {
        var plan = new MemoryPlan { Channels = Channels, CanResend = _canResend };
        plan.QueueBytes *= Channels;
        plan.Candidates >>= _candidateHalvings;
        plan.Include(settings);
        if (!_canSwitch)
            return plan;

        plan.Include(settings.DataRate, CanPruneSlottedFrames, WidestGuard);
        foreach (int rate in SwitchableDataRates)
            plan.Include((DataRate)rate, CanPruneSlottedFrames, WidestGuard);
        return plan;
    }

    /// <summary>
    /// Gives up the least valuable thing that is left: first what costs no frames, then what costs some. Returns false
    /// if nothing is left to give up.
    /// </summary>
    public bool TryShrink()
    {
        if (_canResend)
            _canResend = false;
        else if (_canSwitch)
            _canSwitch = false;
        else if (Channels > 1)
            Channels--;
        else if (_candidateHalvings < MostCandidateHalvings)
            _candidateHalvings++;
        else
            return TryNarrowGuard();
        return true;
    }

    private bool TryNarrowGuard()
    {
        if (settings.Guard <= DecoderSettings.UsualGuard)
            return false;

        int narrower = settings.Guard - GuardStepColumns;
        settings.Guard = narrower > DecoderSettings.UsualGuard ? narrower : DecoderSettings.UsualGuard;
        return true;
    }
}
