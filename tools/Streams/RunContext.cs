using System.Diagnostics;

namespace OnboardDecoder.Recordings;

/// <summary>
/// The one way in and out for a run of a verb. Whatever is opened here follows the same rules: "-" is a standard
/// stream, rows leave before the run waits for more input, and a stop is noticed even while the input is silent.
/// </summary>
internal sealed class RunContext : IDisposable
{
    // A pipe that is still open after this long is taken to be live, and so cannot be played again.
    private static readonly TimeSpan AgeOfALiveInput = TimeSpan.FromSeconds(1);

    private readonly StandardStreams _standard;
    private readonly CancellationToken _interrupt;
    private readonly CancellationTokenSource _stop;
    private readonly List<OutputFile> _growingOutputs = [];
    private readonly Stopwatch _sinceFirstWait = new();
    private bool _standardOutputIsTaken;
    private bool _watchesReader;
    private volatile bool _readerHasLeft;

    /// <param name="interrupt">Signalled by Ctrl+C or SIGTERM.</param>
    public RunContext(StandardStreams standard, CancellationToken interrupt)
    {
        _standard = standard;
        _interrupt = interrupt;
        _stop = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        Stop = _stop.Token;
    }

    /// <summary>
    /// Signalled when the user interrupts the run, its time is up, or the reader of its results leaves.
    /// </summary>
    public CancellationToken Stop { get; }

    public bool WasInterrupted => _interrupt.IsCancellationRequested;

    public bool ReaderHasLeft => _readerHasLeft || (_watchesReader && ReaderWatch.HasLeft());

    /// <summary>Standard error, until the reader leaves. The run then ends quietly.</summary>
    public TextWriter Messages => ReaderHasLeft ? TextWriter.Null : _standard.Messages;

    /// <summary>Where a summary for people goes: standard output, unless an output option has taken that.</summary>
    public TextWriter Report => _standardOutputIsTaken ? Messages : _standard.Output;

    /// <summary>Whether a file of rows or bytes has been put in its place while it grew.</summary>
    public bool HasLiveFile { get; private set; }

    /// <summary>Something to keep an eye on while a live input is silent.</summary>
    public Action? WhileInputWaits { get; set; }

    /// <summary>Call before anything is opened, with every path that the run will read and write.</summary>
    public void RequireSafe(IReadOnlyList<string> inputs, IReadOnlyList<string> outputs)
    {
        if (inputs.Count(path => path == "-") > 1)
            throw new InputException("Standard input can be read only once.");
        if (outputs.Count(path => path == "-") > 1)
            throw new InputException("Standard output can take only one result. Name a file for each of the others.");

        // The shell may have pointed standard output at an input, even if no option names it.
        var guard = new OverwriteGuard(_standard.InputIdentity, _standard.OutputIdentity);
        guard.Check(inputs, outputs);
        guard.Check(inputs, ["-"]);
    }

    /// <summary>Whether an input is a pipe or a device, and not a file that ends.</summary>
    public bool IsStream(string path)
    {
        FileIdentity? identity = path == "-" ? _standard.InputIdentity : FileIdentity.OfPath(path);
        return identity == null ? path == "-" : !identity.Value.IsPlainFile;
    }

    public InputFile OpenInput(string path)
    {
        if (path == "-")
            return new InputFile(InputFile.StandardInputName, StandardInput());
        if (FileIdentity.OfPath(path) is not { IsPlainFile: false })
            return InputFile.Open(path);

        FileStream pipe = UnlessStopped(() => InputFile.OpenStream(path));
        return new InputFile(path, new LiveStream(pipe, OnStreamWaiting, Stop));
    }

    /// <summary>Opens a result that is of use only when it is whole, such as a picture.</summary>
    public OutputFile OpenOutput(string path)
    {
        if (path != "-")
            return UnlessStopped(() => new OutputFile(path, NoteReaderLeft));

        _standardOutputIsTaken = true;
        return new OutputFile(_standard.OutputBytes ?? new TextOnlyOutput(), _standard.Output);
    }

    /// <summary>Opens a result that grows row by row or packet by packet, and is of use as far as it goes.</summary>
    public OutputFile OpenGrowingOutput(string path)
    {
        OutputFile output = OpenOutput(path);
        _growingOutputs.Add(output);
        if (path == "-")
            StopWhenReaderLeaves();
        return output;
    }

    /// <summary>For a verb whose work is in vain once nobody reads its standard output.</summary>
    public void StopWhenReaderLeaves()
    {
        if (_watchesReader || _standard.OutputIdentity is not { IsPlainFile: false })
            return;

        _watchesReader = true;
        ReaderWatch.Start(NoteReaderLeft);
    }

    /// <summary>
    /// Lets everything that is known leave. Once the input has proved to be live, growing files also move to their
    /// places, so that they can be followed, and nothing is lost with the process.
    /// </summary>
    public void OnWaitingForInput()
    {
        _sinceFirstWait.Start();
        bool isLive = _sinceFirstWait.Elapsed > AgeOfALiveInput;
        _standard.Output.Flush();
        foreach (OutputFile output in _growingOutputs)
        {
            output.Flush();
            if (isLive && !output.IsInPlace)
            {
                output.PutInPlace();
                HasLiveFile = true;
            }
        }
    }

    /// <summary>Signals <see cref="Stop"/> after a time, as the ordinary end of a run.</summary>
    public void StopAfter(TimeSpan duration) => _stop.CancelAfter(duration);

    public ProgressLine NewProgress() => new(_standard, Stop);

    public void Dispose() => _stop.Dispose();

    private void OnStreamWaiting()
    {
        OnWaitingForInput();
        WhileInputWaits?.Invoke();
    }

    private Stream StandardInput()
    {
        // Standard input may have been read in part by another program, so even a file is read as a stream.
        bool isFile = _standard.InputIdentity is { IsPlainFile: true };
        return isFile
            ? new RejoinedStream(InputFile.StandardInputName, [], _standard.Input)
            : new LiveStream(_standard.Input, OnStreamWaiting, Stop);
    }

    /// <summary>Opening a named pipe waits for its other end, and nothing can interrupt that on this thread.</summary>
    private T UnlessStopped<T>(Func<T> open)
        where T : IDisposable
    {
        Stop.ThrowIfCancellationRequested();
        Task<T> opening = Task.Run(open);
        try
        {
            return opening.WaitAsync(Stop).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            // A plain file opens at once, and its temporary must not stay behind.
            const int MillisecondsToOpenAFile = 200;
            Task.WaitAny([opening], MillisecondsToOpenAFile, CancellationToken.None);
            if (opening.IsCompletedSuccessfully)
                opening.Result.Dispose();
            throw;
        }
    }

    private void NoteReaderLeft()
    {
        _readerHasLeft = true;
        try
        {
            _stop.Cancel();
        }
        catch (ObjectDisposedException)
        {
            // The run ended first.
        }
    }

    private sealed class TextOnlyOutput : OneWayStream
    {
        public override bool CanWrite => true;

        public override void Write(ReadOnlySpan<byte> buffer) =>
            throw new InputException("This standard output takes only text. Name a file.");
    }
}
