using System.Collections.Concurrent;
using System.Net.Sockets;
using OnboardDecoder.Bench;

namespace OnboardDecoder.Tests;

public sealed class SharedPortTests : IDisposable
{
    private readonly Workspace _work = new();
    private readonly ScriptedLine _board = new();
    private readonly KissServer _server;

    public SharedPortTests() => _server = new KissServer(_board, TcpAddress.Parse("0"));

    public void Dispose()
    {
        _server.Dispose();
        _work.Dispose();
    }

    [SkippableFact]
    public void APortIsInUseUnderEveryNameUntilItIsClosed()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no pseudo-terminals.");
        using var terminal = new PseudoTerminal();
        File.CreateSymbolicLink(_work["link"], terminal.Path);
        using (new SerialLine(terminal.Path, SerialLine.DefaultBaud))
            _work.Run("send ping --port @link").IsRefused("in use", "--serve");
        _work.Run("monitor --port @link --seconds 0.1").Succeeds();
    }

    [Fact]
    public void BadAddressesAreRefusedAndTheDefaultIsLoopback()
    {
        Assert.Equal(System.Net.IPAddress.Loopback, _server.Address.Address);
        _work.Run("send ping --port tcp://127.0.0.1").IsRefused("HOST:PORT");
        _work.Run("monitor - --serve 0").IsRefused("--serve");
        _work.Run($"monitor --port tcp://{_server.Address} --serve {_server.Address}").IsRefused("cannot be served");
    }

    [Fact]
    public void FramesStayWholeAndAReplyMatchesOnlyItsOwnCommand()
    {
        using SerialLine first = Connect();
        using SerialLine second = Connect();
        using SerialLine watcher = Connect();
        byte[] ping = new CommandEncoder { NextCount = 7 }.Encode(new Telecommand(Opcode.Ping));

        first.Write(ping[..5]);
        second.Write(ping);
        Assert.Equal(ping, _board.NextFrame());
        _server.Publish(ReplyToPing(packetCount: 0));
        Assert.Equal([7], CountsOfReplies(second, 1));

        first.Write(ping[5..]);
        Assert.Equal(ping, _board.NextFrame());
        _server.Publish(ReplyToPing(packetCount: 1));
        Assert.Equal([7 | KissServer.SomebodyElses], CountsOfReplies(second, 1));
        Assert.Equal([7, 7], CountsOfReplies(watcher, 2));
    }

    [Fact]
    public void TheBytesThatWakeABoardReachIt()
    {
        using SerialLine client = Connect();
        client.Write([0xC0]);
        Assert.Equal([0xC0], _board.NextWrite());
    }

    [Fact]
    public void AClientThatDoesNotReadIsDropped()
    {
        using var client = new TcpClient(AddressFamily.InterNetwork) { ReceiveBufferSize = 4096 };
        client.Connect(_server.Address);
        AwaitNews("connected");
        byte[] frame = [0xC0, .. new byte[4000], 0xC0];
        for (int count = 0; count < 1000; count++)
            _server.Publish(frame);
        AwaitNews("dropped");
    }

    [Fact]
    public async Task ACaptureWithTimestampsReplaysWithTheSameTimes()
    {
        _work.Save("m.csv", StandardPasses.Slotted(DataRate.DR8, 0.2, 80).Matrix);
        _work.Run("decode @m.csv --data-rate DR8 --fragments 30 --capture @plain.kiss").Succeeds();
        using TcpListener board = TcpAddress.Parse("0").Listen();
        Task<Outcome> watching = Task.Factory.StartNew(
            () => _work.Run($"monitor --port tcp://{board.LocalEndpoint} --format csv --timestamps --capture @t.kiss"),
            TaskCreationOptions.LongRunning
        );
        using (Socket link = await board.AcceptSocketAsync().WaitAsync(Shell.Patience))
            link.Send(File.ReadAllBytes(_work["plain.kiss"]));

        Outcome live = await watching.WaitAsync(Shell.Patience);
        Assert.Contains("closed the connection", live.Messages);
        Assert.EndsWith(",utc", live.Lines[0]);
        Assert.Matches(@",\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$", live.Lines[^1]);
        Assert.Equal(live.Output, _work.Run("monitor @t.kiss --format csv").Succeeds().Output);
    }

    [Fact]
    public void ARunThatLostPacketsDoesNotClaimToHaveLostNothing()
    {
        using var summary = new StringWriter();
        new HilReport(10, TimeSpan.Zero, 1, [], []) { LostPackets = 50 }.WriteSummary(summary);
        Assert.DoesNotContain("lost nothing", summary.ToString());
        Assert.Contains("PASS The link's losses cost no frame", summary.ToString());
    }

    private static byte[] ReplyToPing(ushort packetCount)
    {
        ushort[] packet = [0x102, packetCount, 0, (ushort)Opcode.Ping, 7, .. new ushort[10]];
        return new KissPackets().Wrap(packet);
    }

    private static List<int> CountsOfReplies(SerialLine line, int replies)
    {
        List<int> counts = [];
        var client = new BoardClient(line, CancellationToken.None);
        client.Received += packet => counts.Add(((Reply)packet).CommandCount);
        Assert.True(client.ListenUntil(() => counts.Count >= replies, Shell.Patience));
        return counts;
    }

    private SerialLine Connect()
    {
        var line = new SerialLine($"tcp://{_server.Address}", SerialLine.DefaultBaud);
        AwaitNews("connected");
        return line;
    }

    private void AwaitNews(string word)
    {
        using var news = new StringWriter();
        bool HasCome()
        {
            _server.WriteNews(news);
            return news.ToString().Contains(word);
        }

        Assert.True(SpinWait.SpinUntil(HasCome, Shell.Patience), news.ToString());
    }

    private sealed class ScriptedLine : ILine
    {
        private readonly BlockingCollection<byte[]> _written = [];

        public int Read(byte[] buffer, TimeSpan patience) => 0;

        public void Write(byte[] bytes) => _written.Add(bytes);

        public byte[] NextWrite()
        {
            Assert.True(_written.TryTake(out byte[] bytes, Shell.Patience));
            return bytes;
        }

        public byte[] NextFrame()
        {
            byte[] bytes = NextWrite();
            return bytes.Length > 1 ? bytes : NextFrame();
        }
    }
}
