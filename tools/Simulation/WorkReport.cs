namespace OnboardDecoder.Simulation;

/// <summary>Hears how far a step of long work has come. It is called often, and stops the work by throwing.</summary>
/// <param name="unit">What is counted, such as "frames drawn".</param>
internal delegate void WorkReport(long done, long total, string unit);
