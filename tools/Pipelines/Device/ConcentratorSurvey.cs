using OnboardDecoder.Bench;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Hal;
using static OnboardDecoder.Hal.EnergyRegisters;

namespace OnboardDecoder.Pipelines;

internal enum Verdict
{
    Pass,
    Note,
    Fail,
}

/// <summary>One line of the doctor's report.</summary>
internal sealed record Finding(Verdict Verdict, string Subject, string Text);

/// <summary>Asks a board about its concentrator and its radio, and changes nothing.</summary>
internal sealed class ConcentratorSurvey(BoardClient board)
{
    private const string Concentrator = "Concentrator";
    private const string Radio = "Radio";
    private const int RegistersInReply = 8;

    // The width of the gateware in hal/Gateware, for a firmware that cannot ask it.
    private const int GatewareColumns = 368;

    private readonly Dictionary<int, IReadOnlyList<uint>> _pairsFrom = [];

    /// <exception cref="BoardException">The board stopped answering.</exception>
    public IEnumerable<Finding> Findings(SettingsReport settings)
    {
        // The firmware that reports a tuning is the one that can read registers for us.
        if (settings.Tuning == null)
        {
            yield return JudgeByCounters(settings);
            yield return new(Verdict.Note, Radio, "this firmware cannot start one. Flash a newer image to use one.");
            yield break;
        }

        yield return JudgeConcentrator(settings);
        if (HasInterface())
            yield return JudgeRadio(settings.Tuning);
    }

    private Finding JudgeConcentrator(SettingsReport settings)
    {
        if (!HasInterface())
        {
            const string Advice =
                "A board needs one for anything but hil through its link. If one is fitted, check its power, its "
                + "bitstream and the SPI wiring, with obdec send spi-test.";
            return new(Verdict.Note, Concentrator, $"none with the energy interface answers. {Advice}");
        }

        if (WhatIsRefused(settings) is string refusal)
            return new(Verdict.Fail, Concentrator, refusal);
        if (settings.Source == FlagSource.Link)
            return new(Verdict.Note, Concentrator, "it answers, but the board takes its flags from the link for now.");

        int columns = settings.Settings.Columns;
        if ((Byte(FirstChannel + Status) & Running) == 0)
            return new(Verdict.Fail, Concentrator, $"it answers, but does not start with {columns} columns.");

        string limit = Pair(MaxColumns) == 0 ? "" : $", of at most {Pair(MaxColumns)}";
        return new(Verdict.Pass, Concentrator, $"it runs with {columns} columns{limit}.{DescribeReplayPort()}");
    }

    private string? WhatIsRefused(SettingsReport settings)
    {
        int version = Byte(EnergyRegisters.Version);
        if (version != ExpectedVersion)
            return $"it has version {version} of the energy interface, and the firmware needs {ExpectedVersion}.";

        int widest = Pair(MaxColumns);
        if (widest != 0 && settings.Settings.Columns > widest)
        {
            return $"the board's settings need {settings.Settings.Columns} columns, and it serves at most {widest}. "
                + "Choose a narrower --data-rate or a smaller --max-offset, with obdec send configure or obdec image.";
        }

        uint wanted = board.Execute(new Telecommand(Opcode.Ping)).Values[2];
        int channels = Byte(EnergyRegisters.Version + 1);
        if (wanted > channels)
            return $"the board decodes {wanted} channels, and it has {channels}. Give obdec image fewer --channels.";
        return null;
    }

    private string DescribeReplayPort()
    {
        if ((Byte(Features) & HasReplayPort) == 0)
            return "";

        string use = (Byte(Source) & 1) != 0 ? "feeds it now" : "is idle";
        return $" Its replay port {use}, and has counted {Byte(ReplayLate)} late and "
            + $"{Byte(ReplayDamaged)} damaged slots, modulo 256.";
    }

    private Finding JudgeRadio(Tuning tuning)
    {
        if ((Byte(Features) & HasRadioBridge) == 0)
            return new(Verdict.Note, Radio, "this concentrator has none that the firmware could tune.");

        Housekeeping health = Exchanges.SettledCounters(board);
        (Verdict verdict, string text) = health.Radio switch
        {
            RadioState.Receiving => (
                Verdict.Pass,
                $"it receives at {tuning.Describe()}, on a clock of {Byte(BridgeRegisters.Megahertz)} MHz."
            ),
            RadioState.Absent => (
                Verdict.Note,
                "none answers, so slots are blank unless the replay port feeds them. If one is fitted, check its "
                    + "connector, and the pull-ups of its I2C lines."
            ),
            RadioState.Unresponsive => (Verdict.Fail, "its registers do not hold what is written. Check its supply."),
            RadioState.NoClock => (Verdict.Fail, "it gives no clock of 32 or 36 MHz. Check its crystal and CLK_OUT."),
            RadioState.NoLock => (Verdict.Fail, $"it does not lock at {tuning.Describe()}. Check its supply."),
            _ => (Verdict.Note, "it is still being started. Ask again in a few seconds."),
        };
        return new(verdict, Radio, text + DescribeRadioFaults(health));
    }

    private static string DescribeRadioFaults(Housekeeping health)
    {
        Counter[] faults =
        [
            .. health.Faults.Where(counter => counter is > Counter.RadioState and <= Counter.SlotsClipped),
        ];
        if (faults.Length == 0)
            return "";

        string advice = faults.Contains(Counter.SlotsClipped)
            ? " If slots keep clipping, lower send tune's --gain."
            : "";
        return $"\nSo far: {health.Describe(faults)}.{advice}";
    }

    /// <summary>An older firmware counts a refused width as an absent concentrator, so both causes are named.</summary>
    private Finding JudgeByCounters(SettingsReport settings)
    {
        if (settings.Source == FlagSource.Link)
            return new(Verdict.Note, Concentrator, "the board takes its flags from the link for now.");

        int columns = settings.Settings.Columns;
        Housekeeping before = board.ReadCounters();
        if (Exchanges.CountersAfterPause(board)[Counter.Slots] != before[Counter.Slots])
            return new(Verdict.Pass, Concentrator, $"it runs with {columns} columns.");

        string cause =
            columns > GatewareColumns
                ? $"Either none answers, or it refuses the board's {columns} columns: "
                    + $"the concentrator of obdec bitstream serves at most {GatewareColumns}."
                : "If one is fitted, try obdec send spi-test.";
        return new(Verdict.Note, Concentrator, $"no slots arrive. {cause}");
    }

    private bool HasInterface() => Byte(ChipVersion) == ExpectedChipVersion && Pair(Identity) == ExpectedIdentity;

    private int Byte(int address) => address % 2 == 0 ? Pair(address) & 0xFF : Pair(address - 1) >> 8;

    /// <summary>The two registers at an even address.</summary>
    private int Pair(int address)
    {
        int offset = address % RegistersInReply;
        int first = address - offset;
        if (!_pairsFrom.TryGetValue(first, out IReadOnlyList<uint>? pairs))
            _pairsFrom[first] = pairs = board.Execute(new Telecommand(Opcode.ReadRegisters, (ushort)first)).Values;
        return (int)pairs[offset / 2];
    }
}
