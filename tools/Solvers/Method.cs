namespace OnboardDecoder.Solvers;

/// <summary>Ways to choose frames. The first two run in the firmware, and the others on the ground.</summary>
public enum Method
{
    Greedy,
    Prune,
    Ilp,
    Cover,
}
