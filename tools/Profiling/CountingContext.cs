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
        MethodBase copy = LoadFromAssemblyName(method.Method.Module.Assembly.GetName())
            .ManifestModule.ResolveMethod(method.Method.MetadataToken)!;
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
        bool isShared =
            !assemblyName.Name!.StartsWith("OnboardDecoder.", StringComparison.Ordinal)
            || assemblyName.Name == typeof(IRowSource).Assembly.GetName().Name
            || assemblyName.Name == typeof(InputException).Assembly.GetName().Name;
        return isShared ? null : LoadFromAssemblyPath(Default.LoadFromAssemblyName(assemblyName).Location);
    }
}
