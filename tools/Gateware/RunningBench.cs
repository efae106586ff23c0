using System.Diagnostics;
using System.Runtime.InteropServices;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Gateware;

/// <summary>
/// A bench that runs as a child process, and is driven over its standard input and output. Numbers travel low byte
/// first, as hal/Gateware/sim/host_pipe.h expects. The bench ends when its input does, so it never outlives us.
/// </summary>
internal sealed class RunningBench : IDisposable
{
    private const int BufferBytes = 1 << 16;

    private readonly string _name;
    private readonly Process _process;
    private readonly BufferedStream _toBench;
    private readonly BufferedStream _fromBench;
    private readonly Task<string> _complaints;
    private readonly CancellationToken _stop;
    private readonly CancellationTokenRegistration _killOnStop;

    /// <summary>Builds the bench if that has not been done before, and starts it.</summary>
    /// <param name="onBuilding">Called before a build, which takes some seconds.</param>
    public RunningBench(
        BenchDesign design,
        IEnumerable<string>? arguments = null,
        Action? onBuilding = null,
        CancellationToken stop = default
    )
    {
        var start = new ProcessStartInfo(BenchBuilder.Build(design, onBuilding, stop), arguments ?? [])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        _name = design.TopModule;
        _stop = stop;
        _process = Process.Start(start)!;
        _toBench = new BufferedStream(_process.StandardInput.BaseStream, BufferBytes);
        _fromBench = new BufferedStream(_process.StandardOutput.BaseStream, BufferBytes);
        _complaints = _process.StandardError.ReadToEndAsync(CancellationToken.None);
        _killOnStop = stop.Register(_process.Kill);
    }

    /// <summary>Gives a bench all of its input, and returns all that it writes before it ends.</summary>
    public static byte[] RunToEnd(BenchDesign design, byte[] input, params string[] arguments)
    {
        using var bench = new RunningBench(design, arguments);
        using var output = new MemoryStream();
        Task reading = bench._fromBench.CopyToAsync(output);
        bench.Write<byte>(input);
        bench.Flush();
        bench._process.StandardInput.Close();
        reading.Wait();
        bench._process.WaitForExit();
        return bench._process.ExitCode == 0 ? output.ToArray() : throw bench.Ended();
    }

    public void Write<T>(T value)
        where T : unmanaged => Write<T>([value]);

    public void Write<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        try
        {
            _toBench.Write(MemoryMarshal.AsBytes(values));
        }
        catch (IOException)
        {
            throw Ended();
        }
    }

    /// <summary>Sends what has been written. A read does this by itself.</summary>
    public void Flush()
    {
        try
        {
            _toBench.Flush();
        }
        catch (IOException)
        {
            throw Ended();
        }
    }

    public T Read<T>()
        where T : unmanaged
    {
        Span<T> value = stackalloc T[1];
        Read(value);
        return value[0];
    }

    public void Read<T>(Span<T> values)
        where T : unmanaged
    {
        Flush();
        try
        {
            _fromBench.ReadExactly(MemoryMarshal.AsBytes(values));
        }
        catch (IOException)
        {
            throw Ended();
        }
    }

    public void Dispose()
    {
        _killOnStop.Dispose();
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private InputException Ended()
    {
        // Ctrl+C reaches the bench as well as us, and may end it a moment before our own stop is signalled.
        _stop.WaitHandle.WaitOne(TimeSpan.FromMilliseconds(200));
        _stop.ThrowIfCancellationRequested();
        _process.WaitForExit();
        string cause = $"the simulation ended with status {_process.ExitCode}. {_complaints.Result}";
        return new InputException(_name, cause.TrimEnd());
    }
}
