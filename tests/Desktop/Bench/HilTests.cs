using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;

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

    [SkippableFact]
    public async Task APresetRefusesWhatItHasNoMemoryForAndASlowBoardGivesItsSpeed()
    {
        using var shell = new Shell();
        using Process board = shell.Start("board --preset standard --board-speed 400000 --seconds 100");
        string port = await board.StandardOutput.ReadLineAsync();
        try
        {
            Assert.Contains("no memory planned", _work.Run($"send configure --data-rate DR10 --port {port}").Messages);
            Assert.Contains(
                "These are the settings of boot",
                _work.Run($"send settings --port {port}").Succeeds().Output
            );

            // A busy desktop can make the board slower than it should be, but nothing can make it faster.
            string benchmark = _work.Run($"send benchmark --slots 20 --port {port}").Succeeds().Output;
            int speed = int.Parse(
                Regex.Match(benchmark, @"--board-speed (\d+)").Groups[1].Value,
                CultureInfo.InvariantCulture
            );
            Assert.InRange(speed, 1, 500_000);
        }
        finally
        {
            board.Kill();
        }

        _work.Run("board --preset standard --data-rate DR5").IsRefused("do not fit the preset's memory");
    }

    [SkippableFact]
    public async Task WhatABoardHeardIsRecordedAsAMatrix()
    {
        Skip.If(OperatingSystem.IsWindows(), NoTerminal);
        FlagMatrix air = StandardPasses.Slotted(DataRate.DR8, 0.05, 2000).Matrix;
        await WithBoard(
            port =>
            {
                Outcome outcome = _work.Run($"record --port {port} --seconds 1.5").Succeeds();
                Assert.Contains("the link had no room for 0 slots", outcome.Messages);
                Assert.NotEmpty(outcome.Lines);
                uint firstSlot = uint.Parse(outcome.Lines[0].Split(' ')[^1]);
                Assert.StartsWith(SlotMarks.Line(firstSlot), outcome.Output);
                Assert.Contains(string.Join('\n', outcome.Lines[1..]), Workspace.Csv(air));
                Assert.DoesNotContain("recorded", _work.Run($"send settings --port {port}").Succeeds().Output);
                Assert.Contains("no channel 1", _work.Run($"record --port {port} --channel 1").Messages);
            },
            air
        );
    }

    [SkippableFact]
    public async Task AVerbOnAPortNamesAResetOnlyIfThereIsOne()
    {
        Skip.If(OperatingSystem.IsWindows(), NoTerminal);
        await WithBoard(port =>
        {
            _work.Run($"send ping --port {port}").Succeeds();
            Assert.Empty(_work.Run($"send settings --port {port}").Succeeds().Messages);
            Assert.Contains("The board has been reset", _work.Run($"send reboot --port {port}").Succeeds().Messages);
        });
    }

    [SkippableFact]
    public async Task FlagsFromAPipePrintTheirFramesAndTheCaptureHoldsThemToo()
    {
        Skip.If(OperatingSystem.IsWindows(), NoTerminal);
        Pass pass = StandardPasses.Air(DataRate.DR8, 40);
        byte[] flags = System.Text.Encoding.ASCII.GetBytes(Workspace.Csv(pass.Matrix));
        List<Frame> expected = [.. Replay.Decode(pass.Settings, pass.Matrix).Select(frame => frame.Unrated)];
        await WithBoard(port =>
        {
            string hil = $"hil - --port {port} --data-rate DR8";
            Assert.Matches(@"^slot,sequence.*\n(\d.*\n){30,}300 slots in ", _work.Run(hil, flags).Succeeds().Output);

            Outcome framesAlone = _work.Run($"{hil} --output - --capture @c.kiss", flags).Succeeds();
            Assert.Equal(expected, framesAlone.Frames.Order());
            Assert.Contains("PASS", framesAlone.Messages);
            Assert.Equal(expected, _work.Run("monitor @c.kiss --format csv").Frames.Order());
        });
    }

    [Fact]
    public void APortThatCannotBeOpenedReplacesAnEarlierReportWithAFailedOne()
    {
        _work.Save("m.csv", StandardPasses.Air(DataRate.DR8, 10).Matrix);
        File.WriteAllText(_work["r.xml"], "<passed />");
        _work.Run("hil @m.csv --data-rate DR8 --port @none --junit @r.xml").IsRefused("cannot be opened");
        Assert.Equal(3, XDocument.Load(_work["r.xml"]).Descendants("failure").Count());
    }

    [Fact]
    public void AMissingPortIsNamed() =>
        _work.Run("send ping --port @none").IsRefused("none: the port cannot be opened");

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
}
