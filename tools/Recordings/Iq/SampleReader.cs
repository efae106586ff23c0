namespace OnboardDecoder.Recordings;

/// <summary>Turns a stream of bytes into samples. It waits only for those that it is asked for.</summary>
/// <param name="name">The file's name, for messages.</param>
internal sealed class SampleReader(string name, Stream bytes, IqLayout layout, Action<string> note)
{
    // A fifth of a second of the smallest samples at 250,000 a second, and a whole number of samples of every type.
    private const int BufferBytes = 96 * 1024;

    private readonly int _sampleBytes = layout.Type.SampleBytes;
    private readonly FloatMender? _mender = layout.Type.Kind == NumberKind.Float ? new(name, note) : null;

    // The bytes from _start up to _end have arrived, but are not yet decoded. They may end inside a sample.
    private readonly byte[] _buffer = new byte[BufferBytes];
    private int _start;
    private int _end;
    private bool _hasFinished;

    public long SamplesRead { get; private set; }

    private int BytesWaiting => _end - _start;

    /// <summary>Waits for the first fraction of a second, and shows its bytes without using them up.</summary>
    public ReadOnlySpan<byte> PeekAtStart()
    {
        Refill(leastBytes: BufferBytes);
        return _buffer.AsSpan(_start.._end);
    }

    /// <inheritdoc cref="IIqSource.Read"/>
    public int Read(Span<float> i, Span<float> q)
    {
        if (_hasFinished)
            return 0;

        int count = Decode(i, q);
        _mender?.Mend(i[..count], q[..count]);
        if (layout.Gain != 1)
            Amplify(i[..count], q[..count]);
        SamplesRead += count;
        if (count < i.Length)
            Finish();
        return count;
    }

    private int Decode(Span<float> i, Span<float> q)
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

        return done;
    }

    /// <summary>Takes whatever has arrived, and waits until the buffer holds so many bytes or the data ends.</summary>
    private void Refill(int leastBytes)
    {
        _buffer.AsSpan(_start.._end).CopyTo(_buffer);
        _end -= _start;
        _start = 0;
        if (_end < leastBytes)
            _end += bytes.ReadAtLeast(_buffer.AsSpan(_end), leastBytes - _end, throwOnEndOfStream: false);
    }

    private void Amplify(Span<float> i, Span<float> q)
    {
        for (int sample = 0; sample < i.Length; sample++)
        {
            i[sample] *= layout.Gain;
            q[sample] *= layout.Gain;
        }
    }

    private void Finish()
    {
        _hasFinished = true;
        _mender?.Finish();
        if (BytesWaiting == 0)
            return;

        note(
            $"{name}: it ends inside a sample, with {BytesWaiting} of its {_sampleBytes} bytes, as when a recorder is "
                + $"interrupted. The {SamplesRead:N0} whole samples are read."
        );
    }
}
