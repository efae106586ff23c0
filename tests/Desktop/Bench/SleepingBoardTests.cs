using System.Text.Json;

namespace OnboardDecoder.Tests;

public sealed class SleepingBoardTests : IDisposable
{
    private const string NoTerminal = "Windows has no pseudo-terminals.";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [SkippableFact]
    public async Task ARebootBringsBackTheSettingsAndCountersOfBoot()
    {
        Skip.If(OperatingSystem.IsWindows(), NoTerminal);
        await WithBoard(sleepSlots: 0, port =>
        {
            string atBoot = _work.Run($"send settings --port {port}").Succeeds().Output;
            _work.Run($"send configure --port {port} --data-rate DR9").Succeeds();
            _work.Run($"send sleep --port {port} --sleep-slots 4").Succeeds();
            Assert.Contains("asleep for up to 4 slots", _work.Run($"send settings --port {port}").Output);

            Assert.Equal(
                $"The board has rebooted: {atBoot}",
                _work.Run($"send reboot --port {port}").Succeeds().Output
            );
            Assert.Matches(@"CommandsAccepted +0\n", _work.Run($"send counters --port {port}").Output);
        });
    }

    [SkippableFact]
    public async Task HilWakesASleepingBoardAndPasses()
    {
        Skip.If(OperatingSystem.IsWindows(), NoTerminal);
        _work.Save("m.csv", StandardPasses.Slotted(DataRate.DR8, 0.2, 50).Matrix);
        await WithBoard(LowPower.MostSlots, port =>
        {
            // By then the radio has started, and the sleeps are at their longest.
            Thread.Sleep(1500);
            Outcome outcome = _work.Run($"hil --port {port} @m.csv --data-rate DR8 --fragments 30").Succeeds();
            Assert.Matches(@"([1-9][\d,]*) of the desktop's \1 frames came back", outcome.Output);
        });
    }

    [Fact]
    public void CostGivesTheShareOfTimeAwake()
    {
        _work.Save("m.csv", StandardPasses.Slotted(DataRate.DR8, 0.2, 100).Matrix);
        const string Command = "cost @m.csv --data-rate DR8 --fragments 30";
        double Awake(string options) =>
            JsonDocument
                .Parse(_work.Run(Command + options).Succeeds().Output)
                .RootElement.GetProperty("awake_share")
                .GetDouble();

        Assert.Equal(1, Awake(""));
        double sleeping = Awake(" --sleep-slots 8");
        Assert.InRange(sleeping, 0.02, 0.15);
        Assert.InRange(Awake(" --sleep-slots 8 --board-speed 30000"), 2 * sleeping, 0.6);
        _work.Run($"{Command} --sleep-slots 9").IsRefused("--sleep-slots");
        _work.Run($"{Command} --sleep-slots 8 --known @m.csv").IsRefused("keeps the board awake");
    }

    [Fact]
    public void TheStudyOfPowerShowsThatSleepSavesCurrent()
    {
        _work.Run("study --topic power --quick --output @.").Succeeds();
        _work.AssertIsPicture("power.png");
        double Milliamperes(string rowStart)
        {
            string row = File.ReadLines(_work["power.csv"])
                .Single(line => line.StartsWith(rowStart, StringComparison.Ordinal));
            return double.Parse(row.Split(',')[5], System.Globalization.CultureInfo.InvariantCulture);
        }

        Assert.InRange(Milliamperes("8,0,"), 0.8, Milliamperes("0,0,") / 2);
        Assert.InRange(Milliamperes("8,1,"), Milliamperes("8,0,"), Milliamperes("0,1,"));
    }

    private static async Task WithBoard(int sleepSlots, Action<string> use)
    {
        var description = new BoardDescription { Preset = BoardPreset.Orbit, Baud = BoardDescription.PresetBaud };
        using var board = new LiveBoard(description.SettingsAtBoot(), description, speed: null, sleepSlots: sleepSlots);
        using var stop = new CancellationTokenSource();
        Task running = Task.Factory.StartNew(() => board.Run([], stop.Token), TaskCreationOptions.LongRunning);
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
