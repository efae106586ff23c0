using OnboardDecoder.Simulation;
using OnboardDecoder.Solvers;

namespace OnboardDecoder.Study;

/// <summary>One method on one pass.</summary>
/// <param name="Sequences">"random", or "real" for those of DR8 on one grid.</param>
public sealed record PaperResult(
    string Sequences,
    int Fragments,
    int Frames,
    int Run,
    Method Method,
    Score Score,
    double Occupancy,
    double ExtractedFast,
    double ExtractedRobust,
    double Milliseconds
);
