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
        var settings = new DecoderSettings { DataRate = (DataRate)board.DataRate, Fragments = board.Fragments, RejectJammed = true };
        MemoryPlan plan = new MemoryPlan { Channels = board.Channels }.Include(settings).Include(settings.DataRate, board.CanPruneSlottedFrames);
        plan.QueueBytes *= board.Channels;
        foreach (int rate in board.SwitchableDataRates)
            plan.Include((DataRate)rate, board.CanPruneSlottedFrames);
        return new SlotLoop(Esp32Ports.Open(board), settings, plan);
    }
}
