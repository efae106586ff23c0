using System.Xml;
using System.Xml.Linq;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>The outcome of a <see cref="HilRun"/>. Times are in milliseconds.</summary>
public sealed record HilReport(
    int Slots,
    TimeSpan Duration,
    int ExpectedFrames,
    IReadOnlyList<Frame> Missing,
    IReadOnlyList<Frame> Extra
)
{
    /// <summary>Why the run did not reach its end.</summary>
    public string? Failure { get; init; }

    public Housekeeping? Health { get; init; }

    public int UnansweredSlots { get; init; }

    public long DamagedPackets { get; init; }

    public long LostPackets { get; init; }

    /// <summary>From sending a frame's last slot to receiving its report.</summary>
    public Percentiles? FrameLatency { get; init; }

    /// <summary>From sending a slot to receiving its reply.</summary>
    public Percentiles? Turnaround { get; init; }

    /// <summary>The board's own time for a slot.</summary>
    public Percentiles? DecodeTime { get; init; }

    public bool Passed => Checks.All(check => check.Problem == null);

    private (string Name, string? Problem)[] Checks =>
        [
            ("The board ran to the end", Failure),
            (
                "Its frames are the desktop's",
                Missing.Count + Extra.Count == 0
                    ? null
                    : $"{Missing.Count} missing{Some(Missing)}, {Extra.Count} extra{Some(Extra)}"
            ),
            ("The link lost nothing", UnansweredSlots + DamagedPackets + LostPackets == 0 ? null : Losses),
        ];

    private string Losses =>
        $"{UnansweredSlots} slots unanswered, {LostPackets} packets lost, {DamagedPackets} damaged";

    public void WriteSummary(TextWriter output)
    {
        output.WriteLine(
            $"{Slots:N0} slots in {Duration.TotalSeconds:F1} s: {ExpectedFrames - Missing.Count:N0} of the desktop's {ExpectedFrames:N0} frames came back."
        );
        output.WriteLine($"Frame latency, ms:    {FrameLatency?.ToString() ?? "none"}");
        output.WriteLine($"Slot turnaround, ms:  {Turnaround?.ToString() ?? "none"}");
        output.WriteLine($"Board's own time, ms: {DecodeTime?.ToString() ?? "none"}");
        output.WriteLine($"Link losses: {Losses}");
        output.WriteLine(
            $"Board's fault counters: {(Health == null ? "not read" : Health.Faults.Any() ? Health.Describe(Health.Faults) : "all zero")}"
        );
        foreach ((string name, string? problem) in Checks)
            output.WriteLine(problem == null ? $"PASS {name}" : $"FAIL {name}: {problem}");
    }

    public void WriteJUnit(Stream output, string recording)
    {
        using var summary = new StringWriter();
        WriteSummary(summary);
        var suite = new XElement(
            "testsuite",
            new XAttribute("name", Legal($"obdec hil {recording}")),
            new XAttribute("tests", Checks.Length),
            new XAttribute("failures", Checks.Count(check => check.Problem != null)),
            new XAttribute("errors", 0),
            new XAttribute("time", Math.Round(Duration.TotalSeconds, 3)),
            Checks.Select(check => new XElement(
                "testcase",
                new XAttribute("classname", "obdec.hil"),
                new XAttribute("name", check.Name),
                check.Problem == null ? null : new XElement("failure", new XAttribute("message", Legal(check.Problem)))
            )),
            new XElement("system-out", Legal(summary.ToString()))
        );
        new XDocument(new XElement("testsuites", suite)).Save(output);
    }

    private static string Legal(string text) => string.Concat(text.Select(c => XmlConvert.IsXmlChar(c) ? c : '?'));

    private static string Some(IReadOnlyList<Frame> frames) => frames.Count == 0 ? "" : $" (first: {frames[0]})";
}
