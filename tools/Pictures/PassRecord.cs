namespace OnboardDecoder.Plots;

/// <summary>A frame as a dot.</summary>
/// <param name="DataRate">The number of its data rate, if the board gave one.</param>
internal readonly record struct FrameDot(double Seconds, double Kilohertz, byte? DataRate);

/// <summary>The board's health over a stretch of time.</summary>
internal readonly record struct HealthStretch(
    double From,
    double To,
    int Effort,
    double MeanMilliseconds,
    double WorstMilliseconds
)
{
    /// <summary>One stretch for this and the next, which keeps the worse of their efforts and worst times.</summary>
    public HealthStretch Merge(HealthStretch next)
    {
        double seconds = next.To - From;
        double share = seconds > 0 ? (To - From) / seconds : 0.5;
        return new HealthStretch(
            From,
            next.To,
            Math.Min(Effort, next.Effort),
            share * MeanMilliseconds + (1 - share) * next.MeanMilliseconds,
            Math.Max(WorstMilliseconds, next.WorstMilliseconds)
        );
    }
}

internal enum LossKind
{
    Slots,
    Frames,
    Packets,
    Resets,
}

/// <summary>What a picture of a pass shows. However long the pass, it keeps a bounded amount, ever coarser.</summary>
internal sealed class PassRecord
{
    public const int MostDots = 8000;
    public const int MostStretches = 1000;

    private readonly Random _chance = new(1);
    private readonly Dictionary<(LossKind Kind, long Bin), long> _losses = [];
    private double _lossBinSeconds = 0.1;
    private int _packetsPerStretch = 1;
    private int _packetsInLastStretch;

    public long Frames { get; private set; }

    /// <summary>All the frames or, if they are too many, a fair sample of them.</summary>
    public List<FrameDot> Dots { get; } = [];

    public List<HealthStretch> Health { get; private set; } = [];

    public void AddFrame(FrameDot dot)
    {
        Frames++;
        if (Dots.Count < MostDots)
        {
            Dots.Add(dot);
            return;
        }

        // Reservoir sampling: each frame so far has the same chance to be among the dots.
        long place = _chance.NextInt64(Frames);
        if (place < MostDots)
            Dots[(int)place] = dot;
    }

    public void AddHealth(HealthStretch stretch)
    {
        if (Health.Count > 0 && _packetsInLastStretch < _packetsPerStretch)
        {
            Health[^1] = Health[^1].Merge(stretch);
            _packetsInLastStretch++;
            return;
        }

        if (Health.Count == MostStretches)
        {
            Health = [.. Health.Chunk(2).Select(pair => pair[0].Merge(pair[1]))];
            _packetsPerStretch *= 2;
        }

        Health.Add(stretch);
        _packetsInLastStretch = 1;
    }

    public void AddLoss(LossKind kind, double seconds, long count)
    {
        if (count <= 0)
            return;

        Count(kind, (long)(seconds / _lossBinSeconds), count);
        while (_losses.Count > MostStretches)
            WidenLossBins();
    }

    public List<(double Seconds, long Count)> Losses(LossKind kind) =>
        [.. from loss in _losses where loss.Key.Kind == kind select (loss.Key.Bin * _lossBinSeconds, loss.Value)];

    private void Count(LossKind kind, long bin, long count) =>
        _losses[(kind, bin)] = _losses.GetValueOrDefault((kind, bin)) + count;

    private void WidenLossBins()
    {
        KeyValuePair<(LossKind Kind, long Bin), long>[] narrow = [.. _losses];
        _losses.Clear();
        _lossBinSeconds *= 2;
        foreach (((LossKind kind, long bin), long count) in narrow)
            Count(kind, bin / 2, count);
    }
}
