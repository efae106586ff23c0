using System.Text.Json;

namespace OnboardDecoder.Tests;

/// <summary>Each log lasts 4 s at 3.3 V, with 20 mA for the first 3 s and 60 mA for the last.</summary>
public sealed class PowerLogTests : IDisposable
{
    private const string MilliRows = "\n0,3300,20\n3000,3300,60\n4000,3300,20";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [Theory]
    [InlineData("Time (ms),Voltage (mV),Current (mA)", "")]
    [InlineData("t [msec],U [mV],I [mA]", "")]
    [InlineData("time_ms,bus_voltage_mV,current_mA", "")]
    [InlineData("TimeMs,VoltageMv,CurrentMa", "")]
    [InlineData("Time / ms,Voltage in millivolts,Current Milliamps", "")]
    [InlineData("Time \uFF08ms\uFF09,Voltage \uFF08mV\uFF09,Current \uFF08mA\uFF09", "")]
    [InlineData("millis,mV,mA", "")]
    [InlineData("Current over time\nTime,Voltage,Current\nms,mV,mA", "")]
    [InlineData("Time (ms),Voltage,Current\n,[mV],(mA)", "")]
    [InlineData("Time,Voltage,Current", "--units mA,ms,mV")]
    [InlineData("#time,voltage,current", "--units ms,mA,mV")]
    [InlineData("Time (ms),Voltage,Current (mA)", "--voltage 3.3")]
    public void UnitsAreReadWhereverTheyStand(string header, string options) =>
        AssertKnownAnswers(header + MilliRows, options);

    [Theory]
    [InlineData("uA")]
    [InlineData("\u00B5A")]
    [InlineData("\u03BCA")]
    [InlineData("\uFFFDA")]
    [InlineData("microamperes")]
    public void MicroHasManySpellings(string unit) =>
        AssertKnownAnswers($"Time (s) Current ({unit})\n0 20000\n3 60000\n4 20000", "--voltage 3.3");

    [Theory]
    [InlineData("23:59:58", "00:00:01", "00:00:02")]
    [InlineData("23:59:58,5", "0:00:01.500", "00:00:02:500")]
    [InlineData("11:59:58 PM", "12:00:01 AM", "12:00:02 am")]
    [InlineData("11:59:58 AM", "12:00:01 PM", "12:00:02 PM")]
    [InlineData("59:58.5", "00:01.5", "00:02.5")]
    [InlineData("31.12.2026 23:59:58", "01.01.2027 00:00:01", "01.01.2027 00:00:02")]
    [InlineData("01/02/2026 23:59:58", "01/03/2026 00:00:01", "01/03/2026 00:00:02")]
    [InlineData("2026-12-31 23:59:58,25", "2027-01-01 00:00:01.25 UTC", "2027-01-01T00:00:02.25Z")]
    public void ClockTimesRunOn(string first, string second, string third) =>
        AssertKnownAnswers($"Time;Current (mA)\n{first};20\n{second};60\n{third};20", "--voltage 3.3");

    [Fact]
    public void AColumnOfDatesCountsWholeDays()
    {
        JsonElement report = Report("Date,Time,I (mA)\n2026-01-01,10:00:00,1\n2026-01-03,10:00:00,1", "");
        Assert.Equal(2 * 86_400, report.GetProperty("seconds").GetDouble());
    }

    [Theory]
    [InlineData("0;20,000.0\n3,000;60,000\n4,000;20,000", "")]
    [InlineData("0;20.000\n3.000;60.000\n4.000;20.000,0", "")]
    [InlineData("0;20 000\n3\u00A0000;60\u202F000,0\n4'000;20\u2019000", "")]
    [InlineData("0;20,000\n999;20,000\n3,000;60,000\n4,000;20,000", "")]
    [InlineData("0;20,000\n3,000;60,000\n4,000;20,000", "--decimal-mark point")]
    [InlineData("0;20.000\n3.000;60.000\n4.000;20.000", "--decimal-mark comma")]
    public void ThousandsMayBeSetApart(string rows, string options) =>
        AssertKnownAnswers($"Timestamp(ms);Current(uA)\n{rows}", $"--voltage 3.3 {options}");

    [Fact]
    public void OneClearDecimalCommaSettlesTheOthers() =>
        AssertKnownAnswers("t (s);I (mA);U (V)\n0,000;20,000;3,300\n3,000;60,000;3,300\n4,000;20,000;3,300", "");

    [Fact]
    public void ADecimalMarkThatChangesLateIsRefused()
    {
        string rows = string.Concat(Enumerable.Range(0, 3000).Select(row => $"{row}\t1.234\n"));
        File.WriteAllText(_work["t.csv"], $"t (ms)\tI (mA)\n{rows}3000\t1.234,5");
        _work.Run("power @t.csv").IsRefused("line 3002", "another decimal mark");
    }

    [Fact]
    public void OtiiTwoNamesItsChannels()
    {
        const string Log =
            "\"Timestamp (S)\",\"Arc ADC Current (A)\",\"Arc Main Current (A)\","
            + "\"Arc Main Voltage (V)\",\"Arc UART (TXT)\"\n"
            + "0,1,0.02,3.3,\n1,,,,\"up, and running\"\n3,1,0.06,,\n4,1,0.02,3.3,";
        Assert.Equal("Otii", AssertKnownAnswers(Log, "").GetProperty("instrument").GetString());
    }

    [Theory]
    [InlineData("Main_current_-_Arc.csv", "0,0.02\n3,0.06\n4,0.02")]
    [InlineData("GPI1_-_Ace.csv", "0,0\n3,1\n4,0")]
    public void OtiiThreeNamesItsFiles(string name, string rows)
    {
        File.WriteAllText(_work[name], $"\"Timestamp\",\"Value\"\n{rows}");
        Assert.Contains("25 %", _work.Run($"power @{name}").Succeeds().Output);
    }

    [Fact]
    public void ALogicChannelMayBeCalledCurrent() =>
        Assert.Equal(0.25, Report("Time [s],Current\n0,0\n3,1\n4,0", "").GetProperty("duty_cycle").GetDouble());

    [Theory]
    [InlineData("Time,Voltage,Current" + MilliRows, "", "line 1: no unit is stated for \"Time\" or \"Current\"")]
    [InlineData("time,current,voltage" + MilliRows, "", "--units")]
    [InlineData("Time (s),Voltage,Current (mA)" + MilliRows, "", "no unit is stated for \"Voltage\"")]
    [InlineData("Time [s],Current\n0,20\n1,20", "", "no unit is stated for \"Current\"")]
    [InlineData("Timestamp,Value\n0,20\n1,20", "", "no unit is stated")]
    [InlineData("Time (s),Current (mA)\n0,20\n1,20", "--units A", "must agree")]
    [InlineData("Time,Current\ns,mV\n0,20\n1,20", "", "a unit of voltage")]
    [InlineData("Time,Current\n0,20\n1,20", "--units s,mW", "\"mW\" is no unit")]
    [InlineData("t (s),I (mA)\n0,\"1,234\"\n1,2", "", "line 2: \"1,234\" is ambiguous")]
    [InlineData("t (s);I (mA)\n0;1.234\n1;2", "", "--decimal-mark")]
    [InlineData("t (s);I (mA)\n0;1,23,4\n1;2", "", "where a number is needed")]
    [InlineData("Time,I (mA)\n10:00:01,1\n10:00:00,1", "", "line 3: the time goes backwards")]
    [InlineData("Time,I (mA)\n01/02/2026 10:00:00,1\n01/05/2026 10:00:00,1", "", "on a day that is clear")]
    public void WhatIsUnclearIsRefused(string text, string options, string message)
    {
        File.WriteAllText(_work["t.csv"], text);
        _work.Run($"power @t.csv {options}".Trim()).IsRefused(message);
    }

    private JsonElement AssertKnownAnswers(string text, string options)
    {
        JsonElement report = Report(text, options);
        Assert.Equal(4, report.GetProperty("seconds").GetDouble(), 1e-9);
        Assert.Equal(30, report.GetProperty("mean_current_ma").GetDouble(), 1e-9);
        Assert.Equal(30 * 3.3 * 0.1024, report.GetProperty("energy_per_slot_mj").GetDouble(), 1e-9);
        return report;
    }

    private JsonElement Report(string text, string options)
    {
        File.WriteAllText(_work["t.csv"], text);
        return JsonDocument.Parse(_work.Run($"power @t.csv --json {options}".Trim()).Succeeds().Output).RootElement;
    }
}
