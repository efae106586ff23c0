using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Simulation;

/// <summary>An energy detector with faults, which turns transmissions into a matrix of busy flags.</summary>
public sealed record ModelDetector
{
    // A fragment of the weakest frame that straddles two slots and two columns leaves a quarter in each.
    private const float Threshold = 0.24f;

    /// <summary>The share of the busy cells that read as free.</summary>
    public double MissRate { get; init; } = 0.02;

    /// <summary>The share of the free cells that read as busy.</summary>
    public double FalseRate { get; init; } = 0.01;

    /// <summary>Columns, anywhere, whose flag is always set.</summary>
    public int StuckColumns { get; init; }

    /// <summary>The width of one steady interferer, whose flags are missed like any others.</summary>
    public int InterfererColumns { get; init; }

    public bool OmitsHeaders { get; init; }

    public Pass Observe(AirTraffic traffic, Random random) => Observe(traffic, traffic.Draw(random), random);

    /// <param name="sent">The frames, in order of their start.</param>
    public Pass Observe(AirTraffic traffic, IReadOnlyList<Transmission> sent, Random random)
    {
        DecoderSettings settings = traffic.Settings();
        settings.IgnoreHeaders = OmitsHeaders;
        FlagMatrix matrix = DetectPerfectly(traffic, sent, report: null);
        Spoil(matrix, random);
        Frame[] truth = [.. sent.Select(frame => frame.Truth).Order()];
        return new Pass(settings, matrix, truth) { Sent = sent };
    }

    /// <summary>Adds the interferer, the misses, the false flags and the stuck columns to a perfect matrix.</summary>
    public void Spoil(FlagMatrix matrix, Random random) => Spoil(matrix, random, report: null);

    /// <inheritdoc cref="Spoil(FlagMatrix, Random)"/>
    internal void Spoil(FlagMatrix matrix, Random random, WorkReport? report)
    {
        RequireRoomForFaults(matrix.Columns);
        int interfererStart = random.Next(matrix.Columns - InterfererColumns + 1);
        int interfererEnd = interfererStart + InterfererColumns;
        int[] stuckColumns = DrawStuckColumns(matrix.Columns, random);
        for (int slot = 0; slot < matrix.Slots; slot++)
        {
            report?.Invoke(slot, matrix.Slots, "slots given their faults");
            for (int column = 0; column < matrix.Columns; column++)
            {
                bool isInterfered = column >= interfererStart && column < interfererEnd;
                bool isBusy = matrix[slot, column] || isInterfered;
                bool isMisread = random.NextDouble() < (isBusy ? MissRate : FalseRate);
                matrix[slot, column] = isMisread ? !isBusy : isBusy;
            }

            foreach (int column in stuckColumns)
                matrix[slot, column] = true;
        }
    }

    internal void RequireRoomForFaults(int columns)
    {
        if (Math.Max(StuckColumns, InterfererColumns) > columns)
            throw new InputException($"The matrix has only {columns} columns to be stuck or interfered with.");
    }

    /// <summary>The flags before any fault: each cell whose energy passes the threshold.</summary>
    internal FlagMatrix DetectPerfectly(AirTraffic traffic, IReadOnlyList<Transmission> sent, WorkReport? report)
    {
        DecoderSettings settings = traffic.Settings();
        Pass.RequireRoom(traffic.Slots, settings.Columns);
        var matrix = new FlagMatrix(traffic.Slots, settings.Columns);
        var energy = new EnergyRing(settings);
        int framesHeard = 0;
        for (int slot = 0; slot < matrix.Slots; slot++)
        {
            report?.Invoke(slot, matrix.Slots, "slots detected");
            while (framesHeard < sent.Count && sent[framesHeard].Start < slot + FrameLimits.HeaderSlots)
            {
                report?.Invoke(slot, matrix.Slots, "slots detected");
                energy.Add(sent[framesHeard], OmitsHeaders);
                framesHeard++;
            }

            for (int column = 0; column < matrix.Columns; column++)
                matrix[slot, column] = energy.Take(slot, column) > Threshold;
        }

        return matrix;
    }

    private int[] DrawStuckColumns(int columns, Random random)
    {
        int[] shuffled = [.. Enumerable.Range(0, columns)];
        random.Shuffle(shuffled);
        return shuffled[..StuckColumns];
    }
}
