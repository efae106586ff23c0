using OnboardDecoder.Simulation;

namespace OnboardDecoder.Study;

/// <summary>The CSV columns in which every study gives a score.</summary>
internal static class ScoreColumns
{
    public const string Header = "tp,fp,fn,f1";

    public static string Of(Score score) =>
        $"{score.TruePositives},{score.FalsePositives},{score.FalseNegatives},{score.F1:F4}";
}
