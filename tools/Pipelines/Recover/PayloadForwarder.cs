using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Pipelines;

/// <summary>Sends each recovered payload to a network server, as a gateway's packet forwarder does.</summary>
internal sealed class PayloadForwarder : IDisposable
{
    // Enough for a round trip over a geostationary link. It is spent once, after the last payload.
    private static readonly TimeSpan PatienceAtTheEnd = TimeSpan.FromSeconds(1);

    private readonly NetworkServer _server;
    private readonly PushDataClient _client;
    private readonly TextWriter _messages;
    private readonly StringWriter _json = new();
    private readonly PayloadWriter _rxpk;
    private bool _hasWarned;

    public PayloadForwarder(NetworkServer server, ChannelRecording recording, BandTuning? tuning, TextWriter messages)
    {
        (IqFile file, ChannelPlacement placement, double? channelHertz) = recording;
        if (channelHertz == null)
        {
            throw new InputException(
                file.Name,
                "it does not say where it was tuned, which a network server needs. Give --frequency."
            );
        }

        _server = server;
        _messages = messages;
        _rxpk = new PayloadWriter(_json, PayloadFormat.Rxpk, placement.Rate, channelHertz, file.Start)
        {
            Tuning = tuning,
        };
        _client = new PushDataClient(server);
    }

    public void Send(RecoveredFrame frame)
    {
        _json.GetStringBuilder().Clear();
        _rxpk.Write(frame);
        _client.Push(_json.ToString().TrimEnd());

        // A live recording may run for days before its summary.
        if (_client.LastError != null && !_hasWarned)
        {
            _hasWarned = true;
            _messages.WriteLine($"A payload did not reach {_server.Name}: {_client.LastError}. The recovery goes on.");
        }
    }

    /// <summary>Waits briefly for the last acknowledgements, and says how many are missing.</summary>
    public void Finish()
    {
        _client.AwaitAcknowledgements(PatienceAtTheEnd);
        long missing = _client.Pushed - _client.Acknowledged;
        _messages.WriteLine(
            $"{_client.Pushed:N0} payloads forwarded to {_server.Name}: "
                + $"{_client.Acknowledged:N0} acknowledged, and {missing:N0} not acknowledged."
        );
        if (missing > 0 && _client.Acknowledged == 0)
        {
            string cause = _client.LastError == null ? "" : $" ({_client.LastError})";
            _messages.WriteLine($"No server answered{cause}. Check that one listens on that UDP port.");
        }
    }

    public void Dispose()
    {
        _client.Dispose();
        _json.Dispose();
    }
}
