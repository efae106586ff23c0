namespace OnboardDecoder.Recordings;

/// <summary>Writes to a pipe or device. If its reader leaves, that is reported once, and is no error.</summary>
internal sealed class PipeOutput(Stream pipe, Action onReaderLeft) : OneWayStream
{
    // EPIPE on Linux and macOS; ERROR_BROKEN_PIPE and ERROR_NO_DATA on Windows.
    private static readonly int[] BrokenPipeCodes = [32, unchecked((int)0x8007006D), unchecked((int)0x800700E8)];

    private bool _readerHasLeft;

    public override bool CanWrite => true;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (_readerHasLeft)
            return;

        try
        {
            pipe.Write(buffer);
        }
        catch (IOException error) when (BrokenPipeCodes.Contains(error.HResult))
        {
            _readerHasLeft = true;
            onReaderLeft();
        }
    }

    protected override void Dispose(bool disposing)
    {
        pipe.Dispose();
        base.Dispose(disposing);
    }
}
