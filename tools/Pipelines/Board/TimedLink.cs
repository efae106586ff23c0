using OnboardDecoder.Bench;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Pipelines;

/// <summary>
/// Feeds a parser with the bytes of a link, and a dater with their times of arrival. A capture with timestamps holds
/// both, so its replay gives the times that the live run gave.
/// </summary>
internal sealed class TimedLink(TelemetryParser parser, PacketDater dater, Stream? capture, bool usesTimestamps)
{
    private readonly TimestampFilter _filter = new();
    private readonly KissSplitter _splitter = new();

    public void TakeLive(PortReader.Chunk chunk)
    {
        if (chunk.StartsClock)
            dater.StartAgain();
        dater.Reach(chunk.Arrival);

        if (usesTimestamps)
            CaptureWithTimestamps(chunk);
        else
            capture?.Write(chunk.Bytes);
        Parse(chunk.Bytes);
    }

    public void TakeRecorded(ReadOnlySpan<byte> bytes)
    {
        capture?.Write(bytes);
        if (!usesTimestamps)
        {
            Parse(bytes);
            return;
        }

        foreach (byte[] frame in _splitter.Split(bytes))
        {
            DateTime? time = KissTimestamp.Decode(frame);
            if (time == KissTimestamp.ClockStart)
                dater.StartAgain();
            else if (time != null)
                dater.Reach(time.Value);
            else
                Parse(frame);
        }
    }

    /// <summary>Lets the parser see a frame that the bytes end inside.</summary>
    public void FinishRecorded() => Parse(_splitter.Unfinished);

    private void CaptureWithTimestamps(PortReader.Chunk chunk)
    {
        byte[] timestamp = KissTimestamp.Encode(chunk.Arrival);
        if (chunk.StartsClock)
            capture?.Write([.. KissTimestamp.Encode(KissTimestamp.ClockStart), .. timestamp]);

        // Another program's timestamps would contradict ours.
        foreach (byte[] frame in _splitter.Split(chunk.Bytes).Where(frame => frame[1] != KissTimestamp.Command))
            capture?.Write([.. timestamp, .. frame]);
    }

    private void Parse(ReadOnlySpan<byte> bytes)
    {
        ArraySegment<byte> packets = _filter.Apply(bytes);
        parser.Feed(packets.Array!, packets.Count);
    }
}
