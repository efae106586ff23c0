using System;
using System.Threading;
using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;
using OnboardDecoder.Hal.Esp32;

namespace OnboardDecoder.App;

/// <summary>Wires the firmware to a board.</summary>
public static class Program
{
    // A fault that comes back at every boot must not flood the link. This is shorter than the watchdog's 5 s.
    private const int PauseBeforeRebootMilliseconds = 2000;

    /// <summary>
    /// Runs until the power goes or the chip is reset. An exception is reported and ends in a reboot, since the runtime
    /// would otherwise wait for a debugger.
    /// </summary>
    public static void Main()
    {
        BoardPorts? ports = null;
        try
        {
            Console.WriteLine(Board.BuildMark);
            Console.WriteLine(Board.PresetMark);
            Board board = Board.Current();
            ports = Esp32Ports.Open(board);
            RunForEver(board, ports);
        }
        catch (Exception error)
        {
            Report(error, ports);
        }

        Thread.Sleep(PauseBeforeRebootMilliseconds);
        Esp32Ports.Reboot();
    }

    /// <summary>Opens the board's devices and makes every allocation.</summary>
    public static SlotLoop Start(Board board) => Start(board, Esp32Ports.Open(board));

    /// <summary>Makes every allocation, with a smaller plan than the board's if the heap is short.</summary>
    public static SlotLoop Start(Board board, BoardPorts ports)
    {
        SlotLoop loop = new HeapFitter(ports, PlanOf(board), board.CountedBytes).Build();
        if (!loop.TryTune(board.FrequencyHertz, board.GainDecibels))
            throw new ArgumentException("The board's FrequencyHertz or GainDecibels is out of range.");
        if (!loop.TrySetSleep(board.SleepSlots))
            throw new ArgumentException("The board's SleepSlots is out of range.");
        loop.AnnounceSettings();
        return loop;
    }

    // Only this method holds the loop, so an exception frees its memory for the report.
    private static void RunForEver(Board board, BoardPorts ports)
    {
        SlotLoop loop = Start(board, ports);
        while (true)
            loop.StepOrIdle();
    }

    /// <summary>Tells the USB port's debug output, and the link if that has been opened.</summary>
    private static void Report(Exception error, BoardPorts? ports)
    {
        try
        {
            string reason = error.GetType().Name + ": " + error.Message;
            Console.WriteLine(reason);
            if (ports == null)
                return;

            int neededBytes = error is HeapTooSmallException tooSmall ? tooSmall.NeededBytes : 0;
            FailureReporter.Send(ports, reason, ports.Heap.FreeBytes(), neededBytes);
        }
        catch (Exception)
        {
            // The link or the heap may be what failed, and the reboot matters more than the report.
        }
    }

    private static BootPlan PlanOf(Board board) =>
        new(SettingsAtBoot(board))
        {
            Channels = board.Channels,
            WidestGuard = board.Guard,
            SwitchableDataRates = board.SwitchableDataRates,
            CanPruneSlottedFrames = board.CanPruneSlottedFrames,
        };

    private static DecoderSettings SettingsAtBoot(Board board)
    {
        if (board.SettingsWords != null)
            return SettingsIn(board.SettingsWords);

        var rate = (DataRate)board.DataRate;
        if (board.Fragments != 0)
        {
            return new DecoderSettings
            {
                DataRate = rate,
                Fragments = board.Fragments,
                RejectJammed = true,
            };
        }

        DecoderSettings settings = DecoderSettings.ForAir(rate);
        settings.HearsBothRates = board.HearsBothRates;
        settings.Guard = board.Guard;
        settings.MaxDrift = board.MaxDrift;
        return settings;
    }

    private static DecoderSettings SettingsIn(ushort[] words)
    {
        var settings = new DecoderSettings();
        if (words.Length != DecoderSettings.Words || !settings.Read(words, 0) || !settings.IsValid())
            throw new ArgumentException("The board's SettingsWords are not valid settings.");
        return settings;
    }
}
