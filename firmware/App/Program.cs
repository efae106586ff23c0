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
        SlotLoop loop = Start(Board.Current());
        while (true)
            loop.StepOrIdle();
    }

    /// <summary>Opens the board's devices and makes every allocation.</summary>
    public static SlotLoop Start(Board board)
    {
        DecoderSettings settings = DecoderSettings.ForAir((DataRate)board.DataRate);
        settings.Guard = board.Guard;
        settings.MaxDrift = board.MaxDrift;
        if (board.Fragments != 0)
            settings = new DecoderSettings { DataRate = settings.DataRate, Fragments = board.Fragments, RejectJammed = true };
        MemoryPlan plan = new MemoryPlan { Channels = board.Channels }.Include(settings).Include(settings.DataRate, board.CanPruneSlottedFrames, board.Guard);
        plan.QueueBytes *= board.Channels;
        foreach (int rate in board.SwitchableDataRates)
            plan.Include((DataRate)rate, board.CanPruneSlottedFrames, board.Guard);
        return new SlotLoop(Esp32Ports.Open(board), settings, plan);
    }
}
