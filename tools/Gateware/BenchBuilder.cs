using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Gateware;

/// <summary>
/// Builds a bench with Verilator, once. The program is kept in the user's cache under a hash of all that went into it,
/// and any number of threads and processes may ask for it at the same time.
/// </summary>
internal static class BenchBuilder
{
    private const string ProgramName = "bench";
    private const int HashDigits = 16;
    private static readonly TimeSpan LockRetryInterval = TimeSpan.FromMilliseconds(200);

    // Warnings differ between Verilator's versions, and must not stop a user. The lint in CI is strict.
    private static readonly string[] VerilatorOptions = ["--cc", "--exe", "-O3", "-Wno-fatal", "--x-assign", "fast"];

    // One translation unit compiles faster than many, since most of the time goes on Verilator's headers.
    private static readonly string[] MakeOptions = ["OPT_FAST=-O2", "OPT_GLOBAL=-O1", "VM_PARALLEL_BUILDS=0"];

    // Asking takes longer than starting a bench, so it is done once.
    private static string? _verilatorVersion;

    /// <summary>Returns the path of the bench's program.</summary>
    /// <param name="onBuilding">Called first if the program is not in the cache yet.</param>
    public static string Build(BenchDesign design, Action? onBuilding, CancellationToken stop)
    {
        GatewareTool.Require(GatewareTool.ForSimulation);
        IReadOnlyList<string> sources = GatewareSources.NeededBy(design.TopModule + ".v", design.BenchFile);
        string program = Path.Combine(CacheFolder(), $"{design.TopModule}-{Hash(design, sources, stop)}");
        if (File.Exists(program))
            return program;

        onBuilding?.Invoke();
        using FileStream turn = WaitForTurn(program + ".lock", stop);
        if (!File.Exists(program))
            Compile(design, sources, program, stop);
        return program;
    }

    private static string CacheFolder()
    {
        string? caches = Environment.GetEnvironmentVariable("XDG_CACHE_HOME");
        if (caches == null || !Path.IsPathRooted(caches))
        {
            const Environment.SpecialFolderOption EvenIfAbsent = Environment.SpecialFolderOption.DoNotVerify;
            caches = Path.Combine(
                Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, EvenIfAbsent),
                ".cache"
            );
        }

        return Path.Combine(caches, "obdec", "gateware");
    }

    private static string Hash(BenchDesign design, IReadOnlyList<string> sources, CancellationToken stop)
    {
        string?[] ingredients =
        [
            _verilatorVersion ??= GatewareTool.Verilator.Version(stop),
            RuntimeInformation.RuntimeIdentifier,
            .. VerilatorOptions,
            .. MakeOptions,
            .. ParameterOptions(design),
            .. sources,
            .. sources.Select(GatewareSources.Text),
        ];
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', ingredients)));
        return Convert.ToHexStringLower(hash)[..HashDigits];
    }

    private static IEnumerable<string> ParameterOptions(BenchDesign design) =>
        from parameter in design.Parameters
        let assignment = $"{parameter.Name}={parameter.Value}"
        from option in new[] { "-G" + assignment, "-CFLAGS", "-D" + assignment }
        select option;

    /// <summary>The system releases the lock however its holder ends, so a killed build blocks nobody.</summary>
    private static FileStream WaitForTurn(string lockPath, CancellationToken stop)
    {
        string folder = Path.GetDirectoryName(lockPath)!;
        while (true)
        {
            try
            {
                Directory.CreateDirectory(folder);
                return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
            }
            catch (IOException) when (File.Exists(lockPath))
            {
                stop.WaitHandle.WaitOne(LockRetryInterval);
                stop.ThrowIfCancellationRequested();
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                const string Remedy = "Set XDG_CACHE_HOME to a folder that you can write to.";
                throw new InputException(folder, $"the simulation cannot be kept here. {error.Message} {Remedy}");
            }
        }
    }

    private static void Compile(
        BenchDesign design,
        IReadOnlyList<string> sources,
        string program,
        CancellationToken stop
    )
    {
        // Make cannot work under a path with a space in it, which a home folder may well have.
        using var scratch = new ScratchFolder();
        GatewareSources.WriteTo(scratch.Path, sources);
        string[] places = ["--Mdir", scratch.Path, "-y", scratch.Path, "-o", ProgramName];
        string[] files = [scratch[design.TopModule + ".v"], scratch[design.BenchFile]];
        GatewareTool.Verilator.RunToSuccess(
            [.. VerilatorOptions, .. ParameterOptions(design), .. places, "--top-module", design.TopModule, .. files],
            stop
        );

        string jobs = $"-j{Environment.ProcessorCount}";
        GatewareTool.Make.RunToSuccess(
            ["-s", jobs, "-C", scratch.Path, "-f", $"V{design.TopModule}.mk", .. MakeOptions],
            stop
        );

        // The cache may lie on another file system, where only a rename makes the program appear whole.
        string partial = program + ".part";
        File.Move(scratch[ProgramName], partial, overwrite: true);
        File.Move(partial, program, overwrite: true);
    }
}
