using OnboardDecoder.Bench;
using OnboardDecoder.Plots;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>Draws the three times that a hardware-in-the-loop run measures.</summary>
internal static class LatencyPlot
{
    public static void Save(SlotComparison measured, OutputFile file)
    {
        LatencyPanel[] panels =
        [
            Panel("Frame latency, from sending a frame's last slot to receiving its report", measured.FrameLatency),
            Panel("Slot turnaround, from sending a slot to receiving its reply", measured.Turnaround) with
            {
                MarksSlot = true,
            },
            Panel("The board's own time for a slot", measured.DecodeTime) with
            {
                MarksSlot = true,
            },
        ];
        LatencyPanel.Save(panels, file);
    }

    private static LatencyPanel Panel(string title, Distribution times) =>
        new(times.Count == 0 ? title : $"{title}\n{times.Summarise()}", [.. times.Bins]);
}
