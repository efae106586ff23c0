using CsCheck;

namespace OnboardDecoder.Tests;

internal static class Property
{
    /// <summary>Checks the same cases on every run. CsCheck's own seed fixes only the first.</summary>
    public static void ForAll<T>(Gen<T> cases, int count, Action<T> check)
    {
        var random = new PCG(1, 2026);
        for (int index = 0; index < count; index++)
        {
            T value = cases.Generate(random, null, out _);
            try
            {
                check(value);
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"Case {index} failed: {Check.Print(value)}", error);
            }
        }
    }
}
