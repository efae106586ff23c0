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
            byte[] hops = [.. Enumerable.Range(0, fragments).Select(_ => (byte)random.Next(columns))];
            if (seen.Add(Convert.ToHexString(hops)))
                table.Add(hops);
        }

        return new DecoderSettings
        {
            DataRate = DataRate.Custom,
            CustomHops = [.. table],
            CustomColumns = columns,
            Fragments = fragments,
        };
    }

    /// <summary>Settings for a real rate's sequences on one grid, which is how the paper counts its load.</summary>
    public static DecoderSettings OneRealGrid(DataRate rate, int fragments)
    {
        var hops = new HopMap(new DecoderSettings { DataRate = rate });
        byte[][] table =
        [
            .. Enumerable
                .Range(0, hops.Sequences)
                .Select(sequence =>
                    Enumerable.Range(0, fragments).Select(k => (byte)(hops.Column(sequence, k) / hops.Grids)).ToArray()
                ),
        ];
        return new DecoderSettings
        {
            DataRate = DataRate.Custom,
            CustomHops = table,
            CustomColumns = rate.Positions(),
            Fragments = fragments,
        };
    }

    /// <summary>Draws frames uniformly. One may be drawn twice, as in the paper, and then stands twice in the truth.</summary>
    public static Pass Generate(Random random, DecoderSettings settings, int slots, int frames)
    {
        if (slots < settings.Fragments)
            throw new InputException($"A frame of {settings.Fragments} fragments does not fit {slots} slots.");
        var hops = new HopMap(settings);
        FlagMatrix matrix = Pass.NewMatrix(slots, hops.Columns);
        var truth = new Frame[frames];
        foreach (ref Frame frame in truth.AsSpan())
        {
            frame = new Frame(
                random.Next(slots - settings.Fragments + 1),
                random.Next(hops.Sequences),
                random.Next(hops.Grids),
                settings.Fragments
            );
            for (int fragment = 0; fragment < frame.Fragments; fragment++)
                matrix[(int)frame.Slot + fragment, hops.Column(frame, fragment)] = true;
        }

        Array.Sort(truth);
        return new Pass(settings, matrix, truth);
    }

    /// <summary>Traffic that keeps this share of the cells busy, away from the recording's ends.</summary>
    public static Pass AtOccupancy(Random random, DecoderSettings settings, int slots, double occupancy) =>
        Generate(
            random,
            settings,
            slots,
            (int)(
                -Math.Log(1 - occupancy)
                * settings.Grids
                * settings.Positions
                / settings.Fragments
                * (slots - settings.Fragments + 1)
            )
        );
}
