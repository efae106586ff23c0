using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Signals;

/// <summary>
/// The channels in which payloads have decoded, and the search for frames without a header in those that are LoRaWAN's.
/// </summary>
/// <param name="newSearch">Makes that search for a data rate, so many columns above the window's centre.</param>
internal sealed class HeardChannels(Func<DataRate, int, DetectedFrames> newSearch) : IFrameFinder
{
    /// <summary>Only so many channels are searched, those heard last. That bounds the work and the garbage.</summary>
    public const int MostSearched = 8;

    // A search is moved once its channel's centre is thought to lie further off than this.
    private const int SlackColumns = 4;

    private readonly List<HeardChannel> _channels = [];
    private readonly Dictionary<HeardChannel, (int CentreColumn, DetectedFrames Frames)> _searches = [];

    public IReadOnlyList<HeardChannel> All => _channels;

    /// <summary>The distinct detections that have been tried.</summary>
    public int Detections { get; private set; }

    /// <summary>Until a channel is heard, all of the window may hold frames that will then come to light.</summary>
    public IEnumerable<(double Start, double End)> Failures =>
        _channels.Count == 0 ? [(0, double.MaxValue)] : _searches.Values.SelectMany(search => search.Frames.Failures);

    public void Add(RecoveredFrame frame)
    {
        HeardChannel? channel = _channels
            .Where(channel => channel.CanHold(frame.Place))
            .MinBy(channel => Math.Abs(channel.CentreHertz - frame.Place.Hertz));
        if (channel == null)
        {
            channel = new HeardChannel(frame.Place.Layout!.Value, frame.Place.Hertz);
            _channels.Add(channel);
        }

        channel.Add(frame);
    }

    public List<RecoveredFrame> Receive(long firstSlot)
    {
        HeardChannel[] searched =
        [
            .. _channels
                .Where(channel => channel.Layout.LoRaWanChannel != null)
                .OrderByDescending(channel => channel.LatestSlot)
                .Take(MostSearched),
        ];
        foreach (HeardChannel channel in _searches.Keys.Except(searched).ToList())
            _searches.Remove(channel);

        List<RecoveredFrame> frames = [];
        foreach (DetectedFrames search in searched.Select(SearchOf))
        {
            int triedBefore = search.Count;
            frames.AddRange(search.Receive(firstSlot));
            Detections += search.Count - triedBefore;
        }

        return frames;
    }

    private DetectedFrames SearchOf(HeardChannel channel)
    {
        int centreColumn = (int)Math.Round(channel.CentreHertz / Units.ColumnHertz);
        bool isInPlace =
            _searches.TryGetValue(channel, out (int CentreColumn, DetectedFrames Frames) search)
            && Math.Abs(search.CentreColumn - centreColumn) <= SlackColumns;
        if (!isInPlace)
            _searches[channel] = (centreColumn, newSearch(channel.Layout.LoRaWanChannel!.Value, centreColumn));
        return _searches[channel].Frames;
    }
}
