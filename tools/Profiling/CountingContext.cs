using System.Reflection;
using System.Runtime.ExceptionServices;
using System.Runtime.Loader;
using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Profiling;

/// <summary>
/// A second copy of the project's assemblies, in which the chosen ones count their instructions. Only the Streams and
/// Recordings assemblies and the framework are shared with the caller, so only their types can cross.
/// </summary>
public sealed class CountingContext : AssemblyLoadContext
{
    private readonly Dictionary<string, MemoryStream> _instrumented;

    public CountingContext(params Assembly[] counted)
    {
        var instrumenter = new Instrumenter();
        _instrumented = counted.ToDictionary(
            assembly => assembly.GetName().Name!,
            assembly => instrumenter.Rewrite(assembly.Location)
        );
        Call(Probe.Prepare, [instrumenter.Methods.ToArray()]);
    }

    /// <summary>A context in which the firmware and its driver count.</summary>
    internal static CountingContext OfFirmware() => new(typeof(SlotLoop).Assembly, typeof(ConcentratorDriver).Assembly);

    /// <summary>Runs the copy of a static method.</summary>
    public object? Call(Delegate method, object?[] arguments)
    {
        Assembly assembly = LoadFromAssemblyName(method.Method.Module.Assembly.GetName());
        MethodBase copy = assembly.ManifestModule.ResolveMethod(method.Method.MetadataToken)!;
        try
        {
            return copy.Invoke(null, arguments);
        }
        catch (TargetInvocationException error) when (error.InnerException != null)
        {
            ExceptionDispatchInfo.Throw(error.InnerException);
            throw;
        }
    }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        if (_instrumented.TryGetValue(assemblyName.Name!, out MemoryStream? image))
            return LoadFromStream(image);

        // Null leaves the assembly to the caller's context.
        if (IsShared(assemblyName.Name!))
            return null;
        return LoadFromAssemblyPath(Default.LoadFromAssemblyName(assemblyName).Location);
    }

    private static bool IsShared(string assemblyName) =>
        !assemblyName.StartsWith("OnboardDecoder.", StringComparison.Ordinal)
        || assemblyName == typeof(IRowSource).Assembly.GetName().Name
        || assemblyName == typeof(InputException).Assembly.GetName().Name;
}
