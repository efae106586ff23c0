using System;
using OnboardDecoder.Firmware;
using OnboardDecoder.Hal.Esp32;

namespace OnboardDecoder.App;

/// <summary>Wires the firmware to a board.</summary>
public static class Program
{
    /// <summary>Runs until the power goes, or the external watchdog resets the chip.</summary>
    public static void Main()
    {
        Console.WriteLine(Board.BuildMark);
        Console.WriteLine(Board.PresetMark);
        SlotLoop loop = Start(Board.Current());
        while (true)
            loop.StepOrIdle();
    }

    /// <summary>Opens the board's devices and makes every allocation.</summary>
    public static SlotLoop Start(Board board)
    {
        DecoderSettings settings = SettingsAtBoot(board);
        MemoryPlan plan = PlanMemory(board, settings);
        var loop = new SlotLoop(Esp32Ports.Open(board), settings, plan);
        if (!loop.TryTune(board.FrequencyHertz, board.GainDecibels))
            throw new ArgumentException("The board's FrequencyHertz or GainDecibels is out of range.");
        loop.AnnounceSettings();
        return loop;
    }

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

    /// <summary>Room for the settings at boot, and for all that a telecommand may switch to.</summary>
    private static MemoryPlan PlanMemory(Board board, DecoderSettings atBoot)
    {
        var plan = new MemoryPlan { Channels = board.Channels, CanResend = true };
        plan.QueueBytes *= board.Channels;
        plan.Include(atBoot);
        plan.Include(atBoot.DataRate, board.CanPruneSlottedFrames, board.Guard);
        foreach (int rate in board.SwitchableDataRates)
            plan.Include((DataRate)rate, board.CanPruneSlottedFrames, board.Guard);
        return plan;
    }
}
