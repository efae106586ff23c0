namespace OnboardDecoder.Firmware;

/// <summary>
/// The second test in real air, of the words that passed the <see cref="Gate"/>. It still works on all their lanes at
/// once, and looks at the third header and at the fragments from the fifth on. What is left goes to the stage, to be
/// weighed.
/// </summary>
internal sealed class Confirmation(
    HopTable table,
    LaneRing ring,
    ScreenRules rules,
    Allowance allowance,
    CandidateStage stage
)
{
    private const int FirstUntested = 4;

    private readonly TolerantScan _counter = new(table, AirRows.Fragments);
    private int _grids;
    private int _lanesPerSlot;
    private int _lastShift;
    private int _fragmentsInTheGate;
    private ulong _allLanes;
    private ulong _lastBankLanes;
    private bool _countsMisses;
    private bool _hearsSlowRate;
    private bool _hearsFastRate;
    private bool _testsHeaders;
    private bool _gateIsEnough;

    // The rows stay in place for a slot, and a field is cheaper to reach than the ring.
    private ulong[] _thirdHeader = ring.Ones;
    private ulong[] _neededByAll = ring.Ones;
    private ulong[] _fragment4 = ring.Ones;
    private ulong[] _fragment5 = ring.Ones;
    private ulong[] _fragment6 = ring.Ones;
    private ulong[] _fragment7 = ring.Ones;

    internal void Configure(DecoderSettings settings)
    {
        int offsetsBelowLastBank = (settings.Banks - 1) * settings.LanesPerSlot;
        _grids = settings.Grids;
        _lanesPerSlot = settings.LanesPerSlot;
        _lastShift = offsetsBelowLastBank / _grids;
        _allLanes = Lanes.Lowest(settings.LanesPerSlot * settings.BatchDepth);
        _lastBankLanes = Lanes.InEverySlot(Lanes.Lowest(settings.Offsets - offsetsBelowLastBank), settings);
        _countsMisses = settings.CountsMisses;
        _hearsSlowRate = !settings.DataRate.IsFast();

        // A slow frame that is shorter than LoRaWAN's may end with the gate's cells, and so is tested as a fast one is.
        _hearsFastRate = settings.FastestRate.IsFast() || settings.ShortestFrame < settings.DataRate.MinFragments();
        _fragmentsInTheGate = settings.ShortestFrame < FirstUntested ? settings.ShortestFrame : FirstUntested;
        _testsHeaders = !settings.IgnoreHeaders;
        _counter.Configure(settings.ShortestFrame, settings.AllowedMisses);
    }

    /// <summary>Takes up the ring's rows, after they have moved.</summary>
    internal void BeginSlot()
    {
        ulong[][] rows = ring.Rows;
        _thirdHeader = _testsHeaders ? rows[AirRows.ThirdHeader] : ring.Ones;
        _fragment4 = rows[AirRows.FirstFragment + 4];
        _fragment5 = rows[AirRows.FirstFragment + 5];
        _fragment6 = rows[AirRows.FirstFragment + 6];
        _fragment7 = rows[AirRows.FirstFragment + 7];

        // In a busy channel no frame is believed without its fifth fragment, so that can be tested first.
        bool shortOnesPass = _hearsFastRate && rules.FragmentsToBeBelieved <= FirstUntested;
        _neededByAll = rules.ConfirmationForgives || shortOnesPass || _countsMisses ? ring.Ones : _fragment4;

        // If the shortest frames may be believed, there is nothing to add to a strict gate.
        _gateIsEnough = shortOnesPass && !rules.GateForgives && !_countsMisses;
    }

    /// <summary>
    /// Tests the lanes of one sequence, in the bank that lies so many hop positions above the first. Returns false if
    /// the slot's allowance was spent already.
    /// </summary>
    internal bool Test(int sequence, byte[] hops, int shift, ulong lanes)
    {
        int left = allowance.Left;
        if (left <= 0)
            return false;

        allowance.Left = left - Allowance.ForConfirming;
        if (shift > _lastShift)
            return true;
        if (_gateIsEnough)
        {
            if (rules.ShortestNeedTwins)
                lanes &= _fragment4[hops[FirstUntested] + shift] | NextTo(lanes);
        }
        else
        {
            lanes &= _neededByAll[hops[FirstUntested] + shift];
            if (lanes == 0)
                return true;

            if (_countsMisses)
                lanes = WithinAllowedMisses(hops, shift, lanes);
            else if (!_hearsFastRate)
                lanes = AsSlowFrames(hops, shift, lanes);
            else if (!_hearsSlowRate)
                lanes = AsFastFrames(hops, shift, lanes);
            else
                lanes = AsSlowFrames(hops, shift, lanes) | AsFastFrames(hops, shift, lanes);
        }

        lanes &= shift == _lastShift ? _lastBankLanes : _allLanes;
        if (lanes == 0)
            return true;
        stage.FirstLane = shift * _grids;
        stage.Take(sequence, lanes);
        return true;
    }

    /// <summary>The lanes that lie a column or a slot from one of these.</summary>
    private ulong NextTo(ulong lanes) => lanes << 1 | lanes >> 1 | lanes << _lanesPerSlot | lanes >> _lanesPerSlot;

    /// <summary>
    /// A slow frame has a third header and eight fragments, of which the last may be too short to set its flag. A
    /// forgiving test allows any one of these five cells to be free. A strict one wants the first four, and
    /// as many more fragments as the rules ask for.
    /// </summary>
    private ulong AsSlowFrames(byte[] hops, int shift, ulong lanes)
    {
        if (!rules.ConfirmationForgives)
        {
            lanes &= _fragment4[hops[4] + shift] & _fragment5[hops[5] + shift] & _fragment6[hops[6] + shift];
            if (lanes == 0)
                return 0;

            lanes &= _thirdHeader[hops[HopTable.ThirdHeader] + shift];
            return ThatGoOn(hops, shift, lanes, ScreenRules.SureSlowFragments, rules.SlowFragments);
        }

        ulong fourth = _fragment4[hops[4] + shift];
        ulong fifth = _fragment5[hops[5] + shift];
        lanes &= fourth | fifth;
        if (lanes == 0)
            return 0;

        ulong header = _thirdHeader[hops[HopTable.ThirdHeader] + shift];
        ulong sixth = _fragment6[hops[6] + shift];
        ulong seventh = _fragment7[hops[7] + shift];

        // Either the first two cells are busy with two of the other three, or those three all are.
        lanes &= (fourth & fifth & (header | sixth) & ((header & sixth) | seventh)) | (header & sixth & seventh);
        if (lanes == 0 || !rules.ForgivesOnlyOnce)
            return lanes;
        return (lanes & header & fourth & fifth & sixth & seventh) | WholeInTheGate(hops, shift, lanes);
    }

    /// <summary>
    /// A fast frame may end with the gate's cells, but must go on for as long as it takes to be believed.
    /// </summary>
    private ulong AsFastFrames(byte[] hops, int shift, ulong lanes)
    {
        ulong believable = ThatGoOn(hops, shift, lanes, FirstUntested, rules.FragmentsToBeBelieved);
        if (believable == 0 || !rules.GateForgives)
            return believable;

        // The gate let through lanes with a free cell, and those must go on for longer.
        return WholeInTheGate(hops, shift, believable)
            | ThatGoOn(hops, shift, believable, FirstUntested, rules.FragmentsToOutweighAMiss);
    }

    /// <summary>The lanes in which the last two headers and the fragments that the gate tests are all busy.</summary>
    private ulong WholeInTheGate(byte[] hops, int shift, ulong lanes)
    {
        if (_testsHeaders)
        {
            lanes &= ring.Rows[AirRows.LastHeader][hops[HopTable.LastHeader] + shift];
            lanes &= ring.Rows[AirRows.SecondHeader][hops[HopTable.SecondHeader] + shift];
        }

        return ThatGoOn(hops, shift, lanes, 0, _fragmentsInTheGate);
    }

    /// <summary>
    /// The lanes in which all fragments from <paramref name="fragment"/> to before <paramref name="end"/> are busy.
    /// </summary>
    private ulong ThatGoOn(byte[] hops, int shift, ulong lanes, int fragment, int end)
    {
        for (; fragment < end && lanes != 0; fragment++)
        {
            allowance.Left -= Allowance.ForCell;
            lanes &= ring.Rows[AirRows.FirstFragment + fragment][hops[fragment] + shift];
        }

        return lanes;
    }

    private ulong WithinAllowedMisses(byte[] hops, int shift, ulong lanes)
    {
        if (!_hearsFastRate)
            lanes &= _thirdHeader[hops[HopTable.ThirdHeader] + shift];
        if (lanes == 0)
            return 0;

        allowance.Left -= Allowance.ForCountingMisses;
        return _counter.Survivors(ring.Rows, AirRows.FirstFragment, hops, shift, lanes);
    }
}
