using System.Text;
using System.Text.Json;
using OnboardDecoder.Bench;

namespace OnboardDecoder.Tests;

/// <summary>
/// The traces hold 20 slots at 3.3 V, idle at 20 mA, with a pulse of 60 mA that lasts 10 ms, or 30 ms in every fifth.
/// </summary>
public sealed class PowerTests : IDisposable
{
    private const string LogColumns = "time,current,voltage,power,charge,energy,current_min,current_max";
    private const double Duty = 14 / 102.4;
    private const double MillijoulesPerSlot = 3.3 * (20 * 102.4 + 40 * 14) / 1000;

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("Timestamp(ms),Current(uA),D0-D7", "{0},{1},{2}X-00000", "")]
    [InlineData(
        "Timestamp(ms),Current(uA),D0-D7,D0,D1,D2,D3,D4,D5,D6,D7",
        "{0},{1},00{2}00000,0,0,{2},0,0,0,0,0",
        " --marker d2"
    )]
    [InlineData("Timestamp(ms);Current(uA);D0-D7", "{0};{1};{2}00", " --marker D5")]
    [InlineData("Timestamp(ms),Current(uA),D0-D7", "{0},{1},--------", "")]
    [InlineData("Timestamp(ms),Current(uA)", "{0},{1}", " --threshold 40")]
    public void Ppk2WithSamplesLeftOut(string header, string row, string options)
    {
        // Every third sample of a pulse's inside is missing, so a mean over rows would be wrong.
        Write(
            header,
            Ticks()
                .Where(tick => !(IsActive(tick) && IsActive(tick - 1) && tick % 3 == 0))
                .Select(tick =>
                    string.Format(null, row, tick / 10.0, IsActive(tick) ? 60_000 : 20_000, IsActive(tick) ? 1 : 0)
                )
        );
        AssertKnownAnswers(Report($"--voltage 3.3 --frames 50{options}"), 1e-6);
    }

    [Fact]
    public void ANoisyJoulescopeTraceWithoutAMarker()
    {
        var random = new Random(1);
        Write(
            "#time,current,voltage,power,charge,energy",
            Ticks()
                .Select(tick =>
                    $"{1e9 + tick / 1e4:F4},{(tick == 7 ? double.NaN : (IsActive(tick) ? 0.06 : 0.02) + 0.012 * (random.NextDouble() - 0.5)):E6},3.3,0,0,0"
                )
        );
        AssertKnownAnswers(Report("--frames 50 --plot @p.png"), 3e-3);
        _work.AssertIsPicture("p.png");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SaleaeWithARowForEachChange(bool isoTime)
    {
        var start = new DateTime(2026, 12, 31, 23, 59, 59);
        Write(
            "Time [s],\"CS, low\",Marker",
            Ticks()
                .Where(tick => tick % 20480 == 0 || IsActive(tick) != IsActive(tick - 1))
                .Select(tick =>
                    $"{(isoTime ? $"{start.AddTicks(tick * 1000L):yyyy-MM-ddTHH:mm:ss.fffffff}01+01:00" : $"{tick / 1e4 - 0.5:F9}")},1,{(IsActive(tick) ? 1 : 0)}"
                )
        );
        JsonElement report = Report("--marker marker");
        AssertTiming(report, 1e-6);
        Assert.Equal(JsonValueKind.Null, report.GetProperty("energy_per_slot_mj").ValueKind);
    }

    [Theory]
    [InlineData("#& 20261231_235959.1 LOGGER : OPEN\n#= header=" + LogColumns + "\n#= units=s,A,V,W,C,J,A,A", true)]
    [InlineData(LogColumns, true)]
    [InlineData("", true)]
    [InlineData("", false)]
    public void ALogOfJoulescopesLogger(string header, bool isUtc)
    {
        var start = new DateTime(2026, 12, 31, 23, 59, 59);
        string Row(int tick)
        {
            string time = isUtc ? $"{start.AddTicks(tick * 1000L):yyyyMMddTHHmmss.ffffff}Z" : $"{tick / 1e4:F4}";
            string note = tick == 900 ? "#& 20270101_000000.1 DEVICE : OPEN\n" : "";
            return $"{note}{time},{Amperes(tick)},3.3,{3.3 * Amperes(tick)},0,0,0.01,0.07";
        }

        Write(header, Ticks().Select(Row));
        JsonElement report = Report("--frames 50");
        AssertKnownAnswers(report, 1e-6);
        AssertNear(Ticks().Count(), report, "samples", 0);
        Assert.Equal(header == "", report.GetProperty("notes").ToString().Contains("no header"));
    }

    [Theory]
    [InlineData("'#time','current','voltage'", "'{0}','{1}','3.3'")]
    [InlineData("voltage,current,#time", "3.3,{1},{0}")]
    [InlineData("'current';'#= header=time';'voltage'\n'A';'#= units=s';'V'", "'{1}';'{0}';'3.3'")]
    [InlineData("'D0-D7','Current(uA)','Timestamp(ms)'", "'{2}0000000','{1}e6','{0}e3'")]
    [InlineData(",'Marker','Time [s]'", "7,'{2}','{0}'")]
    public void QuotedAndReorderedColumns(string header, string row)
    {
        string format = row.Replace('\'', '"');
        string Row(int tick) => string.Format(null, format, $"{tick / 1e4:F4}", Amperes(tick), IsActive(tick) ? 1 : 0);

        Write(header.Replace('\'', '"'), Ticks().Select(Row));
        AssertTiming(Report("--frames 50"), 1e-6);
    }

    [Fact]
    public void ASlowLogIsSaidToHideTheWorkInASlot()
    {
        Write("#time,current", ["0,0.02", "0.5,0.03", "1,0.02"]);
        Assert.Contains("500 ms apart", _work.Run("power @t.csv").Succeeds().Messages);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(30_000)]
    public void EveryStretchOfALongSteadyTraceHasTheSameMean(int slots)
    {
        var envelope = new Envelope();
        for (int slot = 0; slot < slots; slot++)
        {
            envelope.Add(slot * 0.1024, (slot + 0.25) * 0.1024, 60);
            envelope.Add((slot + 0.25) * 0.1024, (slot + 1) * 0.1024, 20);
        }

        Assert.InRange(envelope.Stretches().Count, 100, 512);
        Assert.All(envelope.Stretches(), stretch => Assert.Equal(30, stretch.Mean, 1e-6));
    }

    [Fact]
    public void OneNoisyLevelIsNotSplitInTwo()
    {
        var random = new Random(1);
        Write("Timestamp(ms),Current(uA)", Ticks().Select(tick => $"{tick / 10.0},{20_000 + random.Next(5000)}"));
        Outcome outcome = _work.Run("power @t.csv").Succeeds();
        Assert.DoesNotContain("Duty", outcome.Output);
        Assert.Contains("give --voltage", outcome.Messages);
        Assert.Contains("Give --marker or --threshold", outcome.Messages);
    }

    [Fact]
    public void TenTimesTheSamplesAllocateNoMore()
    {
        static long Allocated(int samples)
        {
            byte[] text = Encoding.ASCII.GetBytes(
                "Timestamp(ms),Current(uA),D0-D7\n"
                    + string.Concat(Enumerable.Range(0, samples).Select(tick => $"{tick},5,{tick / 500 % 2}0000000\n"))
            );
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Equal(samples, new PowerAnalysis(() => Workspace.InMemory(text)).Run().Samples);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(Allocated(300_000), 0, Allocated(30_000) + 100_000);
    }

    [Theory]
    [InlineData("0,1,2,9,4,5\n1,1,2,9,4,5\n", "", "no header row was found")]
    [InlineData("#t,V,I,P,Q,E\n0,3,2,6,0,0\n1,3,2,6,0,0\n", "", "no unit is stated")]
    [InlineData("a,b\n1,2\n", "", "no header row was found")]
    [InlineData("Timestamp(ms),Current(uA)\n1,5\n", "", "at least two samples")]
    [InlineData("Timestamp(ms),Current(uA)\n1,5\n3,5\n2,5\n", "", "line 4: the time goes backwards")]
    [InlineData("Timestamp(ms),Current(uA)\n1,5\n2,\n", "", "line 3: \"Current(uA)\" is missing")]
    [InlineData("Time [s],A,B\n0,1,1\n", " --marker C", "The file has \"A\", \"B\"")]
    [InlineData("Time [s],A\n0,3.29\n", "", "Export the digital channels")]
    [InlineData("Time [s],A\n10:00,1\n", "", "neither seconds nor ISO 8601")]
    [InlineData("Time [s],A\n0,1\n", " --threshold 3", "no current")]
    public void ABadExportIsRefused(string text, string options, string message)
    {
        File.WriteAllText(_work["t.csv"], text);
        _work.Run($"power @t.csv{options}").IsRefused("t.csv", message);
    }

    private static IEnumerable<int> Ticks() => Enumerable.Range(0, 20 * 1024 + 1);

    private static bool IsActive(int tick) => tick % 1024 >= 200 && tick % 1024 < (tick / 1024 % 5 == 4 ? 500 : 300);

    private static double Amperes(int tick) => IsActive(tick) ? 0.06 : 0.02;

    private static void AssertNear(double expected, JsonElement parent, string name, double share) =>
        Assert.Equal(expected, parent.GetProperty(name).GetDouble(), expected * share);

    private static void AssertTiming(JsonElement report, double share)
    {
        JsonElement latency = report.GetProperty("latency_ms");
        AssertNear(Duty, report, "duty_cycle", share);
        AssertNear(20, latency, "count", 0);
        AssertNear(10, latency, "p50", share);
        AssertNear(30, latency, "p90", share);
        AssertNear(30, latency, "max", share);
    }

    private static void AssertKnownAnswers(JsonElement report, double share)
    {
        AssertTiming(report, share);
        AssertNear(20, report, "idle_current_ma", share);
        AssertNear(60, report, "active_current_ma", share);
        AssertNear(MillijoulesPerSlot, report, "energy_per_slot_mj", share);
        AssertNear(3.3 * 60 * 14 / 1000, report, "active_energy_per_slot_mj", share);
        AssertNear(MillijoulesPerSlot * 20 / 50, report, "energy_per_frame_mj", share);
    }

    private void Write(string header, IEnumerable<string> rows) =>
        File.WriteAllLines(_work["t.csv"], rows.Prepend(header));

    private JsonElement Report(string options) =>
        JsonDocument.Parse(_work.Run($"power @t.csv --json {options}").Succeeds().Output).RootElement;
}
