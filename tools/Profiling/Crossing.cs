using System.Text.Json;

namespace OnboardDecoder.Profiling;

/// <summary>
/// Carries values into and out of a <see cref="CountingContext"/> as text, since each side has its own copy of their
/// types.
/// </summary>
internal static class Crossing
{
    private static readonly JsonSerializerOptions Json = new() { IgnoreReadOnlyProperties = true };

    public static string Pack<T>(T value) => JsonSerializer.Serialize(value, Json);

    public static T Unpack<T>(object? text) => JsonSerializer.Deserialize<T>((string)text!, Json)!;
}
