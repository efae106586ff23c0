using System.Reflection;

namespace OnboardDecoder.Tests;

internal static class Checkout
{
    public static readonly string Root = typeof(Checkout)
        .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
        .Single(item => item.Key == "RepositoryRoot")
        .Value;

    public static readonly string BuildConfiguration = typeof(Checkout)
        .Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()
        .Configuration;

    public static string File(string path) => Path.Combine(Root, path);
}
