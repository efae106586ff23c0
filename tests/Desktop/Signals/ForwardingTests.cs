using System.Net;
using System.Net.Sockets;
using System.Text;
using OnboardDecoder.Pipelines;

namespace OnboardDecoder.Tests;

public sealed class ForwardingTests : IDisposable
{
    private const string Recover = "recover @recording.cs16 --data-rate DR8 --sample-rate 250000";
    private const string Tuned = $"{Recover} --frequency 868.1e6";
    private const int Payloads = 3;

    private readonly Workspace _work = new();
    private readonly UdpClient _server = new(new IPEndPoint(IPAddress.Loopback, 0));

    public ForwardingTests() => _server.Client.ReceiveTimeout = 60_000;

    private string Address => _server.Client.LocalEndPoint.ToString();

    public void Dispose()
    {
        _server.Dispose();
        _work.Dispose();
    }

    [Fact]
    public async Task EachPayloadIsPushedAsItsRxpkLine()
    {
        Simulate();
        Task<List<byte[]>> serving = Serve(push => [AckOf(push)]);

        Outcome outcome = _work
            .Run($"{Tuned} --format rxpk --forward {Address} --gateway-id 01-02-03-04-05-06-07-aB")
            .Succeeds();

        List<byte[]> pushes = await serving;
        Assert.Equal(outcome.Lines, pushes.Select(push => Encoding.UTF8.GetString(push.AsSpan(12))));
        Assert.All(pushes, push => Assert.Matches("^02....0001020304050607AB", Convert.ToHexString(push)));
        Assert.Contains("3 acknowledged, and 0 not acknowledged", outcome.Messages);
    }

    [Fact]
    public async Task OnlyTheRightAnswerCountsAndOnlyOnce()
    {
        using var client = new PushDataClient(NetworkServer.Parse(Address, "0102030405060708"));
        Task<List<byte[]>> serving = Serve(push =>
        {
            byte[] otherToken = [2, (byte)~push[1], push[2], 1];
            byte[] otherKind = [.. push[..3], 4];
            bool isChosen = push[^1] == '1';
            return isChosen ? [AckOf(push), AckOf(push)] : [otherToken, otherKind, push[..3], []];
        });

        for (int number = 0; number < Payloads; number++)
            client.Push($"{number}");
        await serving;
        client.AwaitAcknowledgements(TimeSpan.FromMilliseconds(200));

        Assert.Equal((3, 1), (client.Pushed, client.Acknowledged));
    }

    [Fact]
    public void ADeadServerCostsNoRow()
    {
        Simulate();

        // A socket that is connected elsewhere keeps its port, and has all others refused.
        _server.Connect((IPEndPoint)_server.Client.LocalEndPoint);
        Outcome outcome = _work.Run($"{Tuned} --forward {Address} --gateway-id 0102030405060708").Succeeds();

        Assert.Equal(1 + Payloads, outcome.Lines.Length);
        Assert.Contains("0 acknowledged, and 3 not acknowledged", outcome.Messages);
        Assert.Contains("No server answered", outcome.Messages);
    }

    [Theory]
    [InlineData("--forward SERVER", "needs --gateway-id")]
    [InlineData("--gateway-id 0102030405060708", "is for --forward")]
    [InlineData("--forward SERVER --gateway-id 01020304", "16 hexadecimal digits")]
    [InlineData("--forward SERVER --gateway-id 010203040506070g", "16 hexadecimal digits")]
    [InlineData("--forward SERVER --gateway-id 0102030405060708", "Give --frequency")]
    [InlineData("--forward 127.0.0.1 --gateway-id 0102030405060708", "HOST:PORT")]
    [InlineData("--forward 127.0.0.1:65536 --gateway-id 0102030405060708", "HOST:PORT")]
    [InlineData("--forward ::1 --gateway-id 0102030405060708", "HOST:PORT")]
    [InlineData("--forward udp://SERVER --gateway-id 0102030405060708", "HOST:PORT")]
    public void BadOptionsAreRefused(string options, string phrase)
    {
        File.WriteAllBytes(_work["recording.cs16"], new byte[4096]);
        _work.Run($"{Recover} {options.Replace("SERVER", Address)}").IsRefused(phrase);
    }

    [Fact]
    public void AnIPv6AddressStandsInBrackets() =>
        Assert.Equal(
            new IPEndPoint(IPAddress.IPv6Loopback, 1700),
            NetworkServer.Parse("[::1]:1700", "0102030405060708").Resolve()
        );

    private static byte[] AckOf(byte[] push) => [.. push[..3], 1];

    private void Simulate() =>
        _work.Run($"simulate @. --data-rate DR8 --slots 60 --frames {Payloads} --iq cs16").Succeeds();

    /// <summary>The server has a thread of its own, since a busy pool would make its answers late.</summary>
    private Task<List<byte[]>> Serve(Func<byte[], byte[][]> answer) =>
        Task.Factory.StartNew(
            () => AnswerEachPayload(answer),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    /// <summary>Returns the datagrams that it has answered.</summary>
    private List<byte[]> AnswerEachPayload(Func<byte[], byte[][]> answer)
    {
        List<byte[]> pushes = [];
        while (pushes.Count < Payloads)
        {
            IPEndPoint sender = null;
            pushes.Add(_server.Receive(ref sender));
            foreach (byte[] reply in answer(pushes[^1]))
                _server.Send(reply, sender);
        }

        return pushes;
    }
}
