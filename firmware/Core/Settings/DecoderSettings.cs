namespace OnboardDecoder.Firmware;

/// <summary>What to look for, and how.</summary>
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

    /// <summary>The length of the settings in a packet.</summary>
    public const int Words = 5;

    /// <summary>The channel's data rate, or <see cref="DataRate.Custom"/> with <see cref="CustomHops"/>.</summary>
    public DataRate DataRate { get; set; } = DataRate.DR8;

    /// <summary>The length of every frame.</summary>
    public int Fragments { get; set; }

    /// <summary>Start slots searched at once. It adds up to one slot less than this to the latency, so 1 adds none.</summary>
    public int Depth { get; set; } = MaxDepth;

    /// <summary>Whether a slot with every flag set counts as jammed and is set aside. Algorithm 1 has no such rule.</summary>
    public bool RejectJammed { get; set; }

    /// <summary>Whether candidates that other candidates explain are dropped.</summary>
    public bool Prune { get; set; }

    /// <summary>A custom table: for each sequence, a column for each fragment.</summary>
    public byte[][]? CustomHops { get; set; }

    /// <summary>The width of the grid under a custom table.</summary>
    public int CustomColumns { get; set; }

    /// <summary>The code rate under a custom table, in thirds, or 0 if it is not known.</summary>
    public int CustomCodeRateThirds { get; set; }

    /// <summary>The code rate in thirds, or 0 if it is not known.</summary>
    public int CodeRateThirds => DataRate == DataRate.Custom ? CustomCodeRateThirds : DataRate.IsFast() ? 2 : 1;

    /// <summary>Hop sequences to search.</summary>
    public int Sequences => DataRate == DataRate.Custom ? CustomHops!.Length : DataRate.Sequences();

    /// <summary>Grids in the channel.</summary>
    public int Grids => DataRate == DataRate.Custom ? 1 : DataRate.Grids();

    /// <summary>Hop positions in a grid.</summary>
    public int Positions => DataRate == DataRate.Custom ? CustomColumns : DataRate.Positions();

    /// <summary>Flags in a slot.</summary>
    public int Columns => Grids * Positions;

    /// <summary>The depth in use: <see cref="Depth"/>, or as many slots as fit a 64-bit word.</summary>
    public int BatchDepth => Depth * Grids <= 64 ? Depth : 64 / Grids;

    /// <summary>The most slots from a frame's first fragment to its becoming a candidate, both included.</summary>
    public int MatchWindow => Fragments + BatchDepth - 1;

    /// <summary>The most slots from a frame's first fragment to its report, both included.</summary>
    public int Window => Prune ? MatchWindow + 2 * (Fragments - 1) : MatchWindow;

    /// <summary>The most slots from a frame's last fragment to its report. So many blank slots end a recording.</summary>
    public int Delay => Window - Fragments;

    /// <summary>Whether every setting is in range.</summary>
    public bool IsValid()
    {
        if (Depth < 1 || Depth > MaxDepth || Fragments < 1)
            return false;
        return DataRate == DataRate.Custom ? HasValidTable() : DataRate.IsReal() && Fragments <= DataRates.LongestFrame;
    }

    /// <summary>Stores all but a custom table in <see cref="Words"/> words, as the Configure telecommand carries them.</summary>
    public void Write(ushort[] words, int start)
    {
        words[start] = (ushort)DataRate;
        words[start + 1] = (ushort)Fragments;
        words[start + 2] = (ushort)Depth;
        words[start + 3] = (ushort)(RejectJammed ? 1 : 0);
        words[start + 4] = (ushort)(Prune ? 1 : 0);
    }

    /// <summary>Loads what <see cref="Write"/> stored. Returns false if a switch is neither 0 nor 1.</summary>
    public bool Read(ushort[] words, int start)
    {
        DataRate = (DataRate)words[start];
        Fragments = words[start + 1];
        Depth = words[start + 2];
        RejectJammed = words[start + 3] != 0;
        Prune = words[start + 4] != 0;
        return (words[start + 3] | words[start + 4]) <= 1;
    }

    private bool HasValidTable()
    {
        if (CustomHops == null || CustomHops.Length < 1 || CustomHops.Length > MaxSequences
            || Fragments > MaxCustomFragments || CustomColumns > MaxCustomColumns)
        {
            return false;
        }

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
