using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using OnboardDecoder.Bench;

namespace OnboardDecoder.Tests;

public sealed class HilTests : IDisposable
{
    private const string NoTerminal = "Windows has no pseudo-terminals.";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [SkippableTheory]
    [InlineData(DataRate.DR8, 200, "")]
    [InlineData(DataRate.DR9, 100, " --method prune")]
    [InlineData(DataRate.DR5, 50, "")]
    [InlineData(DataRate.DR10, 31, " --real-time --depth 2")]
    public async Task HilPassesAgainstTheVirtualBoardOverASerialPort(DataRate rate, int slots, string options)
    {
        Skip.If(OperatingSystem.IsWindows(), NoTerminal);
        _work.Save("m.csv", StandardPasses.Slotted(rate, 0.2, slots).Matrix);
        await WithBoard(port =>
        {
            Outcome outcome = _work
                .Run($"hil --port {port} @m.csv --data-rate {rate} --fragments 30 --junit @r.xml{options}")
                .Succeeds();
            Assert.Matches(@"([1-9][\d,]*) of the desktop's \1 frames came back", outcome.Output);
            Assert.Matches(@"Frame latency, ms: +median \d", outcome.Output);
            Assert.Contains("flag source: Concentrator", _work.Run($"send ping --port {port}").Succeeds().Output);
        });
        XElement suite = XDocument.Load(_work["r.xml"]).Root.Element("testsuite");
        Assert.Equal(("3", "0"), (suite.Attribute("tests").Value, suite.Attribute("failures").Value));
    }

    [SkippableFact]
    public async Task HilPassesInRealAirWithDopplerAndKnownFrames()
    {
        Skip.If(OperatingSystem.IsWindows(), NoTerminal);
        _work
            .Run("simulate @. --data-rate DR8 --slots 150 --frames 100 --max-offset 20000 --max-drift 300 --known 0.3")
            .Succeeds();
        await WithBoard(port =>
        {
            Assert.Matches(
                @"([67]\d) of the desktop's \1 frames",
                _work
                    .Run($"hil --port {port} @matrix.csv --data-rate DR8 --max-drift 300 --known @known.csv")
                    .Succeeds()
                    .Output
            );
            Assert.Matches(@" (9\d|10\d) frames found", _work.Run($"send benchmark --port {port}").Succeeds().Output);
            Assert.Contains(
                "WrongState",
                _work.Run($"send known --port {port} --slot 99999 --sequence 1 --offset -3 --fragments 9").Messages
            );
        });
    }

    [SkippableFact]
    public async Task HilComparesExactlyInOrbitAtAnyEffortAndLeavesThePinAsItWas()
    {
        Skip.If(OperatingSystem.IsWindows(), NoTerminal);
        _work.Save("m.csv", StandardPasses.Orbit(4, bothRates: true, slots: 100).Matrix);
        await WithBoard(port =>
        {
            int FramesBack(string options)
            {
                string output = _work
                    .Run($"hil --port {port} @m.csv --data-rate DR8,DR9 --max-drift 300{options}")
                    .Succeeds()
                    .Output;
                return int.Parse(
                    Regex.Match(output, @"(\d+) of the desktop's \1 frames").Groups[1].Value,
                    CultureInfo.InvariantCulture
                );
            }

            _work.Run($"send effort --effort 2 --port {port}").Succeeds();
            Assert.InRange(FramesBack(" --effort 5"), 20, 0.8 * FramesBack(""));
            Assert.Contains("effort 2 of 10", _work.Run($"send counters --port {port}").Succeeds().Output);
            _work.Run($"send effort --port {port}").Succeeds();
            Assert.Matches(
                @"That is [\d,]+ IL instructions.*--board-speed \d+\n",
                _work.Run($"send benchmark --port {port}").Succeeds().Output
            );
        });
    }

    [SkippableFact]
    public async Task HilExitsWith1WhenTheBoardDropsFrames()
    {
        Skip.If(OperatingSystem.IsWindows(), NoTerminal);
        _work.Save("m.csv", StandardPasses.Slotted(DataRate.DR8, 0.7, 60).Matrix);
        await WithBoard(port =>
        {
            Outcome outcome = _work.Run($"hil --port {port} @m.csv --data-rate DR8 --fragments 3 --junit @r.xml");
            Assert.Equal(1, outcome.Status);
            Assert.Contains("DetectionsOverLimit", outcome.Output);
        });
        Assert.Contains(
            "missing (first: slot",
            XDocument.Load(_work["r.xml"]).Descendants("failure").Single().Attribute("message").Value
        );
    }

    [SkippableFact]
    public async Task EveryTelecommandHasAVerbAndMonitorRecordsALivePort()
    {
        Skip.If(OperatingSystem.IsWindows(), NoTerminal);
        await WithBoard(
            port =>
            {
                string Send(string command) => _work.Run($"send {command} --port {port}").Succeeds().Output;
                Assert.StartsWith("0 of 128 patterns", Send("spi-test --batches 2"));
                Assert.Matches(
                    @"A slot takes \d.* with (59|60)\.\d% of cells busy",
                    Send("benchmark --frames-per-slot 8.5")
                );
                Assert.Equal(
                    ["Done.\n"],
                    new[]
                    {
                        Send("source --from link"),
                        Send("reset-counters"),
                        Send("configure --data-rate DR9 --fragments 2"),
                    }.Distinct()
                );
                Assert.Matches(@"CommandsAccepted +2", Send("counters"));
                Send("source --from concentrator");
                Outcome live = _work.Run($"monitor --port {port} --seconds 2 --capture @c.kiss").Succeeds();
                Assert.Contains("2 fragments", live.Output);
                Assert.Equal(live.Output, _work.Run("monitor @c.kiss").Succeeds().Output);
            },
            StandardPasses.Slotted(DataRate.DR8, 0.05, 2000).Matrix
        );
    }

    [Fact]
    public void AMissingPortIsNamed() =>
        _work.Run("send ping --port @none").IsRefused("none: the port cannot be opened");

    [Theory]
    [InlineData(-1, -1, true)]
    [InlineData(50, -1, false)]
    [InlineData(-1, 0, false)]
    [InlineData(-1, 60, false)]
    public void ASlowBoardIsNeverOverrunAndALostSlotOrSilenceFailsTheRun(int dropped, int silentFrom, bool passes)
    {
        Pass pass = StandardPasses.Slotted(DataRate.DR5, 0.1, 80);
        var line = new SlowLine(dropped, silentFrom);
        HilReport report = new HilRun(
            new BoardClient(line, default) { Patience = TimeSpan.FromMilliseconds(passes || dropped > 0 ? 2000 : 60) },
            pass.Settings,
            pass.Matrix
        ).Run();
        Assert.Equal(passes, report.Passed);
        Assert.Equal(silentFrom >= 0, report.Failure != null);
        Assert.Empty(report.Extra);
        if (dropped > 0)
            Assert.Equal((1, 1u), (report.UnansweredSlots, report.Health[Counter.SlotsMissed]));
    }

    private static async Task WithBoard(Action<string> use, FlagMatrix air = null)
    {
        using var board = new LiveBoard(new DecoderSettings { Fragments = 30 });
        using var stop = new CancellationTokenSource();
        Task running = Task.Factory.StartNew(
            () => board.Run(air?.Reader(), stop.Token),
            TaskCreationOptions.LongRunning
        );
        try
        {
            use(board.Port);
        }
        finally
        {
            await stop.CancelAsync();
            await running;
        }
    }

    /// <summary>A board that takes one step for each read, behind a link of 40 bytes a step.</summary>
    private sealed class SlowLine : ILine
    {
        private readonly Rig _rig = new();
        private readonly SlotLoop _loop;
        private readonly int _dropped;
        private readonly int _silentFrom;
        private int _commands;

        public SlowLine(int dropped, int silentFrom)
        {
            (_dropped, _silentFrom) = (dropped, silentFrom);
            _rig.Link.BytesPerWrite = 40;
            _loop = new SlotLoop(
                _rig.Ports(),
                new DecoderSettings { Fragments = 30 },
                new MemoryPlan().Include(DataRate.DR5)
            );
        }

        public int Read(byte[] buffer, TimeSpan patience)
        {
            int read = 0;
            _loop.Step();
            _rig.Link.Drain((bytes, count) => Array.Copy(bytes, buffer, read = count));
            return read;
        }

        public void Write(byte[] bytes)
        {
            Assert.True(_rig.Link.Unread + bytes.Length <= _rig.Link.ReceiveBufferBytes);
            if (_commands++ != _dropped && (_silentFrom < 0 || _commands <= _silentFrom))
                _rig.Link.Send(bytes);
        }
    }
}
