using OnboardDecoder.Gateware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>Builds the concentrator's bitstream, reports on it, and keeps it only if it meets timing.</summary>
internal static class BitstreamPipeline
{
    /// <summary>Says whether timing was met.</summary>
    public static bool Run(RunContext run, string path, Func<Bitstream> build)
    {
        // A destination that cannot be written is refused before the long work.
        using OutputFile output = run.OpenOutput(path);
        Bitstream bitstream = build();
        Print(bitstream.Report, run.Report);
        if (!bitstream.Report.MeetsTiming)
        {
            run.Messages.WriteLine(
                "obdec: timing is not met, so no bitstream was written. Another --seed may meet it."
            );
            return false;
        }

        output.Stream.Write(bitstream.Bytes);
        output.Commit();
        run.Messages.WriteLine($"Wrote {bitstream.Bytes.Length:N0} bytes. Load them into an iCEBreaker with iceprog.");
        return true;
    }

    private static void Print(PlacementReport report, TextWriter text)
    {
        foreach ((string name, int used, int available) in report.Resources)
            text.WriteLine($"{name, -17}{used, 6:N0} of {available:N0}");

        foreach (ClockSpeed clock in report.Clocks)
        {
            string verdict = clock.IsMet ? "met" : "NOT MET";
            string speeds = $"{clock.ReachedMegahertz, 6:F2} MHz reached, {clock.NeededMegahertz} needed";
            text.WriteLine($"{clock.Name, -17}{speeds}: {verdict}");
        }

        text.Flush();
    }
}
