namespace OnboardDecoder.Pipelines;

/// <summary>What became of a decode's busy cells, summed over its channels.</summary>
internal sealed class CellCounts
{
    /// <summary>Busy cells in wide runs and steady columns. None of the other counts includes them.</summary>
    public long Interference { get; set; }

    public long Busy { get; set; }

    /// <summary>Cells, busy or free, that no frame touches.</summary>
    public long Untouched { get; set; }

    /// <summary>Busy cells that no frame touches.</summary>
    public long Unexplained { get; set; }

    /// <summary>Every header leaves such a mark, whatever the detector.</summary>
    public HopMarks NarrowMarks { get; } = new(columns: 1, perNoisyCell: 0.02);

    /// <summary>A strong hop leaves such a mark. Noise hardly ever does, so even a few frames show.</summary>
    public HopMarks BroadMarks { get; } = new(columns: 2, perNoisyCell: 0.0005);

    public double ExplainedShare => Busy == 0 ? 1 : 1 - (double)Unexplained / Busy;

    /// <summary>How busy the matrix is between the frames.</summary>
    public double UnexplainedDensity => Untouched == 0 ? 0 : (double)Unexplained / Untouched;
}
