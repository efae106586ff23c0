namespace OnboardDecoder.Recordings;

/// <summary>Reads the samples that follow a file's header. It waits only for those that it is asked for.</summary>
internal sealed class SampleReader(InputFile file, IqLayout layout, Action<string> note)
{
    // A fifth of a second of the smallest samples at 250,000 a second, and a whole number of samples of every type.
    private const int BufferBytes = 96 * 1024;

    // Full scale is 1, but some programs write floats on the scale of 32-bit integers.
    private const double AbsurdMagnitude = 1e12;

    private readonly int _sampleBytes = layout.Type.SampleBytes;

    // The bytes from _start up to _end have arrived, but are not yet decoded. They may end inside a sample.
    private readonly byte[] _buffer = new byte[BufferBytes + WavHeader.ChunkHeaderBytes];
    private int _start;
    private int _end;
    private long _bytesRead;

    // Where the samples end: as promised at first, and unknown once samples have been found beyond the promise.
    private long? _dataBytes = layout.DataBytes < 0 ? null : layout.DataBytes;
    private bool _hasLookedBeyond;

    public long SamplesRead { get; private set; }

    private int BytesWaiting => _end - _start;

    /// <summary>Refuses a file whose length shows that it is cut short, before any work is spent on it.</summary>
    /// <param name="hasHeader">Whether the file holds more than samples.</param>
    public void RequireWholeFile(bool hasHeader)
    {
        if (file.Length is not long length)
            return;
        if (!hasHeader && length % _sampleBytes != 0)
            throw CutInsideASample(length);
        if (layout.DataBytes > length && !layout.MayEndSooner)
            throw ShorterThanPromised();
    }

    /// <summary>Waits for the first fraction of a second, and shows its bytes without using them up.</summary>
    public ReadOnlySpan<byte> PeekAtStart()
    {
        Refill(leastBytes: BufferBytes);
        return _buffer.AsSpan(_start.._end);
    }

    /// <inheritdoc cref="IIqSource.Read"/>
    public int Read(Span<float> i, Span<float> q)
    {
        int done = 0;
        while (done < i.Length)
        {
            if (BytesWaiting < _sampleBytes)
                Refill(leastBytes: _sampleBytes);
            int count = Math.Min(i.Length - done, BytesWaiting / _sampleBytes);
            if (count == 0)
                break;

            layout.Type.Decode(_buffer.AsSpan(_start, count * _sampleBytes), i[done..], q[done..]);
            _start += count * _sampleBytes;
            done += count;
        }

        if (layout.Type.Kind == NumberKind.Float)
            RequireSaneFloats(i[..done], q[..done]);
        SamplesRead += done;
        return done;
    }

    /// <summary>Takes whatever has arrived, and waits until the buffer holds so many bytes or the data ends.</summary>
    private void Refill(int leastBytes)
    {
        _buffer.AsSpan(_start.._end).CopyTo(_buffer);
        _end -= _start;
        _start = 0;

        ReadUpToEnd(leastBytes);
        if (_end < leastBytes && _bytesRead == _dataBytes && !_hasLookedBeyond)
        {
            LookBeyondPromise();
            ReadUpToEnd(leastBytes);
        }

        // A recorder that never updated the length was stopped abruptly, perhaps inside its last sample.
        bool wasInterrupted = _hasLookedBeyond && _dataBytes == null;
        bool hasEnded = _end < leastBytes;
        if (hasEnded && _end % _sampleBytes != 0 && !wasInterrupted)
            throw CutInsideASample(_bytesRead);
    }

    private void ReadUpToEnd(int leastBytes)
    {
        long bytesLeft = (_dataBytes ?? long.MaxValue) - _bytesRead;
        int room = (int)Math.Clamp(bytesLeft, 0, Math.Max(0, BufferBytes - _end));
        int needed = Math.Min(leastBytes - _end, room);
        if (needed <= 0)
            return;

        int count = file.Stream.ReadAtLeast(_buffer.AsSpan(_end, room), needed, throwOnEndOfStream: false);
        _end += count;
        _bytesRead += count;
        if (count < needed && _dataBytes != null && !layout.MayEndSooner)
            throw ShorterThanPromised();
    }

    /// <summary>Finds out whether more samples follow the promised ones, and if so takes the first of them.</summary>
    private void LookBeyondPromise()
    {
        _hasLookedBeyond = true;
        Span<byte> next = _buffer.AsSpan(_end, WavHeader.ChunkHeaderBytes);
        int count = file.Stream.ReadAtLeast(next, next.Length, throwOnEndOfStream: false);
        if (WavHeader.BeginsTrailer(next[..count], layout))
            return;

        if (_bytesRead > 0 && !layout.MayEndSooner)
            note($"{file.Name}: its header promises {_bytesRead:N0} bytes of samples, but more follow. All are read.");
        _dataBytes = null;
        _end += count;
        _bytesRead += count;
    }

    private void RequireSaneFloats(ReadOnlySpan<float> i, ReadOnlySpan<float> q)
    {
        for (int sample = 0; sample < i.Length; sample++)
        {
            float magnitude = Math.Abs(i[sample]) + Math.Abs(q[sample]);
            if (float.IsNaN(magnitude) || magnitude >= AbsurdMagnitude)
            {
                throw new InputException(
                    file.Name,
                    $"sample {SamplesRead + sample:N0} is not a number, or absurdly large. "
                        + "Is the file damaged, or not of floats?"
                );
            }
        }
    }

    private InputException ShorterThanPromised() =>
        new(
            file.Name,
            $"it is truncated: its header promises {layout.DataBytes:N0} bytes of samples, and it ends before that. "
                + "Copy it again."
        );

    private InputException CutInsideASample(long bytes) =>
        new(
            file.Name,
            $"it is truncated, or of another sample type: its {bytes:N0} bytes end inside a sample of "
                + $"{_sampleBytes} bytes. Copy it again, or cut it to {bytes - bytes % _sampleBytes:N0}."
        );
}
