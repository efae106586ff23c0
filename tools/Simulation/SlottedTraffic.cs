using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Simulation;

/// <summary>The paper's model: frames of one length that start on slots, and a perfect detector.</summary>
public static class SlottedTraffic
{
    /// <summary>Settings for a table of distinct random sequences.</summary>
    public static DecoderSettings RandomTable(Random random, int fragments, int sequences = 512, int columns = 35)
    {
        if (Math.Pow(columns, fragments) < sequences)
        {
            throw new InputException(
                $"{fragments} fragments on {columns} columns do not make {sequences} different sequences."
            );
        }

        HashSet<string> seen = [];
        List<byte[]> table = [];
        while (table.Count < sequences)
        {
            byte[] hops = new byte[fragments];
            for (int fragment = 0; fragment < fragments; fragment++)
                hops[fragment] = (byte)random.Next(columns);
            if (seen.Add(Convert.ToHexString(hops)))
                table.Add(hops);
        }

        return SettingsFor([.. table], columns, fragments);
    }

    /// <summary>Settings for a real rate's sequences on one grid, which is how the paper counts its load.</summary>
    public static DecoderSettings OneRealGrid(DataRate rate, int fragments)
    {
        var hops = new HopMap(new DecoderSettings { DataRate = rate });
        byte[][] table = new byte[hops.Sequences][];
        for (int sequence = 0; sequence < table.Length; sequence++)
        {
            table[sequence] = new byte[fragments];
            for (int fragment = 0; fragment < fragments; fragment++)
                table[sequence][fragment] = (byte)(hops.Column(sequence, fragment) / hops.Grids);
        }

        return SettingsFor(table, rate.Positions(), fragments);
    }

    /// <summary>
    /// Draws frames uniformly. One may be drawn twice, as in the paper, and then stands twice in the truth.
    /// </summary>
    public static Pass Generate(Random random, DecoderSettings settings, int slots, int frames) =>
        Generate(random, settings, slots, frames, report: null);

    /// <summary>Traffic that keeps this share of the cells busy, away from the recording's ends.</summary>
    public static Pass AtOccupancy(Random random, DecoderSettings settings, int slots, double occupancy)
    {
        // Fragments fall on cells at random, so a cell stays free with a chance of exp(-fragmentsPerCell).
        double fragmentsPerCell = -Math.Log(1 - occupancy);
        double framesPerSlot = fragmentsPerCell * settings.Grids * settings.Positions / settings.Fragments;
        int frames = (int)(framesPerSlot * SlotsToStartIn(settings, slots));
        return Generate(random, settings, slots, frames);
    }

    internal static Pass Generate(Random random, DecoderSettings settings, int slots, int frames, WorkReport? report)
    {
        RequireDrawable(settings, slots);
        var hops = new HopMap(settings);
        var matrix = new FlagMatrix(slots, hops.Columns);
        var truth = new Frame[frames];
        for (int number = 0; number < frames; number++)
        {
            report?.Invoke(number, frames, "frames drawn");
            int slot = random.Next(SlotsToStartIn(settings, slots));
            int sequence = random.Next(hops.Sequences);
            int grid = random.Next(hops.Grids);
            var frame = new Frame(slot, sequence, grid, settings.Fragments);
            for (int fragment = 0; fragment < frame.Fragments; fragment++)
                matrix[slot + fragment, hops.Column(frame, fragment)] = true;
            truth[number] = frame;
        }

        Array.Sort(truth);
        return new Pass(settings, matrix, truth);
    }

    /// <summary>Refuses a pass that is too short for a frame, or too large for memory.</summary>
    internal static void RequireDrawable(DecoderSettings settings, int slots)
    {
        if (slots < settings.Fragments)
            throw new InputException($"A frame of {settings.Fragments} fragments does not fit {slots} slots.");
        Pass.RequireRoom(slots, settings.Grids * settings.Positions);
    }

    private static int SlotsToStartIn(DecoderSettings settings, int slots) => slots - settings.Fragments + 1;

    private static DecoderSettings SettingsFor(byte[][] table, int columns, int fragments) =>
        new()
        {
            DataRate = DataRate.Custom,
            CustomHops = table,
            CustomColumns = columns,
            Fragments = fragments,
        };
}
