using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Simulation;

/// <summary>An energy detector with faults. A hop's energy is shared among the cells that it overlaps in time and frequency.</summary>
public sealed record ModelDetector
{
    // A fragment of the weakest frame that straddles two slots and two columns leaves a quarter in each.
    private const float Threshold = 0.24f;

    public double MissRate { get; init; } = 0.02;

    public double FalseRate { get; init; } = 0.01;

    /// <summary>Columns, anywhere, whose flag is always set.</summary>
    public int StuckColumns { get; init; }

    /// <summary>The width of one steady interferer, whose flags are missed like any others.</summary>
    public int InterfererColumns { get; init; }

    public bool OmitsHeaders { get; init; }

    public Pass Observe(AirTraffic traffic, Random random) => Observe(traffic, traffic.Draw(random), random);

    public Pass Observe(AirTraffic traffic, IReadOnlyList<Transmission> sent, Random random)
    {
        DecoderSettings settings = traffic.Settings();
        settings.IgnoreHeaders = OmitsHeaders;
        FlagMatrix matrix = Pass.NewMatrix(traffic.Slots, settings.Columns);
        var hops = new HopMap(settings);

        // Frames come in order of their start, so a ring of slots is enough to add up their energy.
        const int Ring = 64;
        float[,] energy = new float[Ring, matrix.Columns + 2];
        for (int slot = 0, next = 0; slot < matrix.Slots; slot++)
        {
            for (; next < sent.Count && sent[next].Start < slot + 8; next++)
                AddEnergy(sent[next], hops, settings.Guard, energy);
            for (int column = 0; column < matrix.Columns; column++)
            {
                matrix[slot, column] = energy[slot % Ring, column + 1] > Threshold;
                energy[slot % Ring, column + 1] = 0;
            }
        }

        Spoil(matrix, random);
        return new Pass(settings, matrix, [.. sent.Select(frame => frame.Truth).Order()]) { Sent = sent };
    }

    /// <summary>Adds the interferer, the misses, the false flags and the stuck columns to a perfect matrix.</summary>
    public void Spoil(FlagMatrix matrix, Random random)
    {
        if (Math.Max(StuckColumns, InterfererColumns) > matrix.Columns)
            throw new InputException($"The matrix has only {matrix.Columns} columns to be stuck or interfered with.");
        int interferer = random.Next(matrix.Columns - InterfererColumns + 1);
        int[] columns = [.. Enumerable.Range(0, matrix.Columns)];
        random.Shuffle(columns);
        for (int slot = 0; slot < matrix.Slots; slot++)
        {
            for (int column = 0; column < matrix.Columns; column++)
            {
                bool busy = matrix[slot, column] || (column >= interferer && column < interferer + InterfererColumns);
                matrix[slot, column] = busy ? random.NextDouble() >= MissRate : random.NextDouble() < FalseRate;
            }

            foreach (int column in columns.AsSpan(0, StuckColumns))
                matrix[slot, column] = true;
        }
    }

    private void AddEnergy(Transmission frame, HopMap hops, int guard, float[,] energy)
    {
        foreach ((int hop, int firstBit, int bits) in frame.Hops().Where(part => part.Hop >= 0 || !OmitsHeaders))
        {
            double from = frame.Start + (double)firstBit / Units.FragmentBits,
                to = from + (double)bits / Units.FragmentBits;
            double place =
                1 + guard + hops.Column(frame.Sequence, hop) + frame.OffsetAt(hop, (from + to) / 2 - frame.Start);
            int lower = Math.Clamp((int)Math.Floor(place), 0, energy.GetLength(1) - 2);
            for (int slot = (int)from; slot < to; slot++)
            {
                double share = frame.Power * (Math.Min(to, slot + 1) - Math.Max(from, slot));
                energy[slot % energy.GetLength(0), lower] += (float)(share * (lower + 1 - place));
                energy[slot % energy.GetLength(0), lower + 1] += (float)(share * (place - lower));
            }
        }
    }
}
