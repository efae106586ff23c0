namespace OnboardDecoder.Firmware;

/// <summary>What to look for, and how. For real air, start from <see cref="ForAir"/>.</summary>
public sealed class DecoderSettings
{
    /// <summary>Most sequences in a custom table.</summary>
    public const int MaxSequences = 512;

    /// <summary>Most fragments in a custom table.</summary>
    public const int MaxCustomFragments = 128;

    /// <summary>Most columns under a custom table.</summary>
    public const int MaxCustomColumns = 256;

    /// <summary>The deepest batch.</summary>
    public const int MaxDepth = 8;

    /// <summary>The widest guard band on each side.</summary>
    public const int MaxGuard = 128;

    /// <summary>
    /// The guard band that holds an ordinary transmitter's frequency error, and that costs no more than none.
    /// </summary>
    public const int UsualGuard = 4;

    /// <summary>The largest share of missing cells.</summary>
    public const int MaxMissPercent = 50;

    /// <summary>The fastest drift that can be searched for, in Hz/s.</summary>
    public const int DriftLimit = 600;

    /// <summary>The least that <see cref="FewestFragments"/> may be set to.</summary>
    public const int FewestFragmentsLimit = 2;

    /// <summary>
    /// The screen looks at so many fragments. <see cref="FewestFragments"/> may be no more, and
    /// <see cref="MostFragments"/> no less.
    /// </summary>
    public const int ScreenedFragments = AirRows.Fragments;

    /// <summary>The length of the settings in a packet.</summary>
    public const int Words = 10;

    private const int MostMissPercentForTheGate = 20;
    private const int UsualMissPercent = 15;
    private const int MaxConfidencePercent = 99;

    // In real air, a European channel's eight grids and the usual guard on each side make up one slot's lanes.
    private const int EuropeanAirLanes = DataRates.EuropeanGrids + 2 * UsualGuard;

    // The place of each setting among the words of a packet. The range of lengths lies in two high bytes, which are 0
    // by default, so that link format 1 keeps its length and its meaning.
    private const int RatesWord = 0;
    private const int FragmentsWord = 1;
    private const int DepthWord = 2;
    private const int RejectJammedWord = 3;
    private const int PruneWord = 4;
    private const int MissPercentWord = 5;
    private const int GuardWord = 6;
    private const int MaxDriftWord = 7;
    private const int IgnoreHeadersWord = 8;
    private const int MinConfidenceWord = 9;
    private const int FewestFragmentsWord = DepthWord;
    private const int MostFragmentsWord = MissPercentWord;

    /// <summary>The channel's data rate, or <see cref="DataRate.Custom"/> with <see cref="CustomHops"/>.</summary>
    public DataRate DataRate { get; set; } = DataRate.DR8;

    /// <summary>
    /// Real air: whether the same search also finds frames of the fast rate that shares the channel, as DR9 does with
    /// DR8. <see cref="DataRate"/> must then be the slower of the two.
    /// </summary>
    public bool HearsBothRates { get; set; }

    /// <summary>The length of every frame in the paper's slotted model, or 0 for real air.</summary>
    public int Fragments { get; set; }

    /// <summary>Real air: the fragments of the shortest frame to search for, or 0 for LoRaWAN's shortest.</summary>
    public int FewestFragments { get; set; }

    /// <summary>
    /// Real air: the fragments up to which a frame is followed, or 0 for LoRaWAN's longest. A longer frame is reported
    /// with this length.
    /// </summary>
    public int MostFragments { get; set; }

    /// <summary>
    /// Start slots searched at once. It adds up to one slot less than this to the latency, so 1 adds none.
    /// </summary>
    public int Depth { get; set; } = MaxDepth;

    /// <summary>
    /// Whether a slot with every flag set counts as jammed and is set aside. Algorithm 1 has no such rule.
    /// </summary>
    public bool RejectJammed { get; set; }

    /// <summary>Whether candidates that other candidates explain are dropped.</summary>
    public bool Prune { get; set; }

    /// <summary>The share of a frame's cells that may be free.</summary>
    public int MissPercent { get; set; }

    /// <summary>Real air: columns on each side of the channel, in which off-frequency frames are looked for.</summary>
    public int Guard { get; set; }

    /// <summary>Real air: how fast a frame's frequency may fall, in Hz/s.</summary>
    public int MaxDrift { get; set; }

    /// <summary>Real air: whether frames are looked for by their fragments alone.</summary>
    public bool IgnoreHeaders { get; set; }

    /// <summary>Real air: the least confidence of a frame that is reported.</summary>
    public int MinConfidencePercent { get; set; } = 50;

    /// <summary>A custom table: for each sequence, a column for each fragment.</summary>
    public byte[][]? CustomHops { get; set; }

    /// <summary>The width of the grid under a custom table.</summary>
    public int CustomColumns { get; set; }

    /// <summary>The code rate under a custom table, in thirds, or 0 if it is not known.</summary>
    public int CustomCodeRateThirds { get; set; }

    /// <summary>Whether frames may have any start, length and frequency.</summary>
    public bool IsAir => Fragments == 0;

    /// <summary>The fastest rate that is searched for. It has both the shortest frames and the longest.</summary>
    public DataRate FastestRate => HearsBothRates ? DataRate.FastPartner() : DataRate;

    /// <summary>The fragments of the shortest frame that is searched for.</summary>
    public int ShortestFrame => IsAir ? ShortestFrameAt(FastestRate) : Fragments;

    /// <summary>The fragments of the longest frame that is searched for.</summary>
    public int LongestFrame
    {
        get
        {
            if (!IsAir)
                return Fragments;
            return MostFragments == 0 ? FastestRate.MaxFragments() : MostFragments;
        }
    }

    /// <summary>The code rate in thirds, or 0 if it is not known.</summary>
    public int CodeRateThirds
    {
        get
        {
            if (DataRate == DataRate.Custom)
                return CustomCodeRateThirds;
            return DataRate.IsFast() ? 2 : 1;
        }
    }

    /// <summary>Hop sequences to search.</summary>
    public int Sequences => DataRate == DataRate.Custom ? CustomHops!.Length : DataRate.Sequences();

    /// <summary>Grids in the channel.</summary>
    public int Grids => DataRate == DataRate.Custom ? 1 : DataRate.Grids();

    /// <summary>Hop positions in a grid.</summary>
    public int Positions => DataRate == DataRate.Custom ? CustomColumns : DataRate.Positions();

    /// <summary>Flags in a slot, guard included.</summary>
    public int Columns => Grids * Positions + 2 * Guard;

    /// <summary>Cells that may be free among those that the matcher tests.</summary>
    public int AllowedMisses
    {
        get
        {
            int misses = ShortestFrame * MissPercent / 100;

            // Real air screens only a few fragments, so a small share would round down to no tolerance at all.
            return IsAir && misses == 0 && MissPercent > 0 ? 1 : misses;
        }
    }

    /// <summary>The depth in use: <see cref="Depth"/>, or as many slots as fit a 64-bit word.</summary>
    public int BatchDepth => Depth * LanesPerSlot <= Lanes.PerWord ? Depth : Lanes.PerWord / LanesPerSlot;

    /// <summary>The most slots from a frame's first fragment to its becoming a candidate, both included.</summary>
    public int MatchWindow => LongestFrame + BatchDepth - 1;

    /// <summary>The most slots from a frame's first fragment to its report, both included.</summary>
    public int Window
    {
        get
        {
            if (IsAir)
                return MatchWindow + Judge.LongestWait;

            // Pruning looks at a candidate twice, and each time it waits for all that overlap it.
            return Prune ? MatchWindow + 2 * (Fragments - 1) : MatchWindow;
        }
    }

    /// <summary>So many blank slots after a recording bring out its last frames.</summary>
    public int Delay => Window - (IsAir ? 1 : Fragments);

    /// <summary>
    /// Real air: whether so many cells may be free that the screen must count them, at several times the cost.
    /// </summary>
    internal bool CountsMisses => MissPercent > MostMissPercentForTheGate;

    /// <summary>Each slot's share of the sequences.</summary>
    internal int SequencesPerSlot => (Sequences + BatchDepth - 1) / BatchDepth;

    /// <summary>Words of lanes that it takes to hold all the offsets.</summary>
    internal int Banks => (Offsets + LanesPerSlot - 1) / LanesPerSlot;

    /// <summary>Offsets to search.</summary>
    internal int Offsets => Grids + 2 * Guard;

    /// <summary>
    /// Offsets in one word. If there are more, this is a whole number of hop positions, and they are searched in banks.
    /// </summary>
    internal int LanesPerSlot
    {
        get
        {
            if (!IsAir)
                return Grids;
            if (Grids == DataRates.EuropeanGrids)
                return EuropeanAirLanes;
            return Offsets <= Lanes.PerWord ? Offsets : Grids;
        }
    }

    /// <summary>The usual settings for real air, which are a board's at boot.</summary>
    public static DecoderSettings ForAir(DataRate rate) =>
        new()
        {
            DataRate = rate,
            Prune = true,
            RejectJammed = true,
            MissPercent = UsualMissPercent,
            Guard = UsualGuard,
        };

    /// <summary>Whether every setting is in range.</summary>
    public bool IsValid()
    {
        if (!Within(Depth, 1, MaxDepth) || !Within(MissPercent, 0, MaxMissPercent))
            return false;
        if (!Within(MinConfidencePercent, 1, MaxConfidencePercent))
            return false;
        return IsAir ? IsValidForAir() : IsValidForSlots();
    }

    /// <summary>
    /// Stores all but a custom table in <see cref="Words"/> words, as the Configure telecommand carries them.
    /// </summary>
    public void Write(ushort[] words, int start)
    {
        int secondRate = HearsBothRates ? (int)FastestRate : 0;
        words[start + RatesWord] = (ushort)(secondRate << 8 | (int)DataRate);
        words[start + FragmentsWord] = (ushort)Fragments;
        words[start + DepthWord] = (ushort)(FewestFragments << 8 | Depth);
        words[start + RejectJammedWord] = (ushort)(RejectJammed ? 1 : 0);
        words[start + PruneWord] = (ushort)(Prune ? 1 : 0);
        words[start + MissPercentWord] = (ushort)(MostFragments << 8 | MissPercent);
        words[start + GuardWord] = (ushort)Guard;
        words[start + MaxDriftWord] = (ushort)MaxDrift;
        words[start + IgnoreHeadersWord] = (ushort)(IgnoreHeaders ? 1 : 0);
        words[start + MinConfidenceWord] = (ushort)MinConfidencePercent;
    }

    /// <summary>
    /// Loads what <see cref="Write"/> stored. Returns false if a switch is neither 0 nor 1, or the two rates share no
    /// channel.
    /// </summary>
    public bool Read(ushort[] words, int start)
    {
        int secondRate = words[start + RatesWord] >> 8;
        DataRate = (DataRate)(words[start + RatesWord] & 0xFF);
        HearsBothRates = secondRate != 0;
        Fragments = words[start + FragmentsWord];
        FewestFragments = words[start + FewestFragmentsWord] >> 8;
        MostFragments = words[start + MostFragmentsWord] >> 8;
        Depth = words[start + DepthWord] & 0xFF;
        RejectJammed = words[start + RejectJammedWord] != 0;
        Prune = words[start + PruneWord] != 0;
        MissPercent = words[start + MissPercentWord] & 0xFF;
        Guard = words[start + GuardWord];
        MaxDrift = words[start + MaxDriftWord];
        IgnoreHeaders = words[start + IgnoreHeadersWord] != 0;
        MinConfidencePercent = words[start + MinConfidenceWord];

        int switches = words[start + RejectJammedWord] | words[start + PruneWord] | words[start + IgnoreHeadersWord];
        return switches <= 1 && (secondRate == 0 || secondRate == (int)FastestRate);
    }

    /// <summary>Real air: the fragments of the shortest frame that is searched for at one of the rates.</summary>
    internal int ShortestFrameAt(DataRate rate) => FewestFragments == 0 ? rate.MinFragments() : FewestFragments;

    private static bool Within(int value, int least, int most) => value >= least && value <= most;

    private bool IsValidForAir()
    {
        if (HearsBothRates && DataRate.FastPartner() == DataRate)
            return false;
        if (FewestFragments != 0 && !Within(FewestFragments, FewestFragmentsLimit, ScreenedFragments))
            return false;
        if (MostFragments != 0 && !Within(MostFragments, ScreenedFragments, DataRates.LongestFrame))
            return false;
        return DataRate.IsReal() && Within(Guard, 0, MaxGuard) && Within(MaxDrift, 0, DriftLimit);
    }

    private bool IsValidForSlots()
    {
        bool hasSettingOfAir = HearsBothRates || Guard != 0 || MaxDrift != 0 || IgnoreHeaders;
        if (hasSettingOfAir || FewestFragments != 0 || MostFragments != 0)
            return false;
        if (DataRate == DataRate.Custom)
            return HasValidTable();
        return DataRate.IsReal() && Within(Fragments, 1, DataRates.LongestFrame);
    }

    private bool HasValidTable()
    {
        if (CustomHops == null || !Within(CustomHops.Length, 1, MaxSequences))
            return false;
        if (!Within(Fragments, 1, MaxCustomFragments) || CustomColumns > MaxCustomColumns)
            return false;

        foreach (byte[] hops in CustomHops)
        {
            if (hops.Length != Fragments)
                return false;
            foreach (byte column in hops)
            {
                if (column >= CustomColumns)
                    return false;
            }
        }

        return true;
    }
}
