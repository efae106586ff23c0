namespace OnboardDecoder.Profiling;

/// <summary>What instrumented code reports to. Each <see cref="CountingContext"/> has a copy of its own.</summary>
public static class Probe
{
    private static long[] _byMethod = [];
    private static long[] _xtensaByMethod = [];

    /// <summary>Whether instructions are being counted.</summary>
    public static bool IsCounting { get; set; }

    public static long Instructions { get; private set; }

    /// <summary>
    /// Every instruction so far, whether or not it was being counted. It is the clock of a modelled board.
    /// </summary>
    internal static long AllInstructions { get; private set; }

    /// <summary>Calls into the core library, each of which counts as one instruction.</summary>
    public static long LibraryCalls { get; private set; }

    /// <summary>All that instrumented code has allocated, at its size on a board.</summary>
    public static long AllocatedBytes { get; private set; }

    internal static string[] Methods { get; private set; } = [];

    internal static IReadOnlyList<long> ByMethod => _byMethod;

    /// <summary>The same counts, with each instruction weighed by <see cref="XtensaCosts"/>.</summary>
    internal static IReadOnlyList<long> XtensaByMethod => _xtensaByMethod;

    public static void Prepare(string[] methods)
    {
        Methods = methods;
        _byMethod = new long[methods.Length];
        _xtensaByMethod = new long[methods.Length];
    }

    /// <summary>Called on entering a basic block.</summary>
    public static void Executing(int method, int instructions, int libraryCalls, int xtensaInstructions)
    {
        Executing(method, instructions, libraryCalls);
        if (IsCounting)
            _xtensaByMethod[method] += xtensaInstructions;
    }

    /// <summary>The same for a block whose machine instructions are not known.</summary>
    public static void Executing(int method, int instructions, int libraryCalls)
    {
        AllInstructions += instructions;
        if (!IsCounting)
            return;
        Instructions += instructions;
        LibraryCalls += libraryCalls;
        _byMethod[method] += instructions;
    }

    /// <summary>Called with each new object.</summary>
    public static void Allocated(object created) => AllocatedBytes += BoardHeap.BytesFor(created);
}
