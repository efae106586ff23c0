using System.Diagnostics;
using System.Xml.Linq;

namespace OnboardDecoder.Tests;

/// <summary>The two verbs, as people use them, over pseudo-terminals.</summary>
public sealed class SpiHilVerbTests : IDisposable
{
    private const string Ports = "--port @one --concentrator-port @other";

    private readonly Workspace _work = new();

    public void Dispose() => _work.Dispose();

    [SkippableFact]
    public async Task HilPassesThroughTheSimulatedGatewareAndNamesSwappedPorts()
    {
        Needs.Verilator();

        // The port's buffer holds the whole of this matrix, so no stall of a busy desktop can make a row late.
        FlagMatrix air = StandardPasses.Slotted(DataRate.DR8, 0.05, 100).Matrix;
        File.WriteAllLines(_work["m.csv"], Workspace.Csv(air).Split('\n')[40..54]);
        using var shell = new Shell();
        using Process board = shell.Start("board --concentrator gateware --seconds 600");
        try
        {
            string link = await board.StandardOutput.ReadLineAsync();
            string replay = await board.StandardOutput.ReadLineAsync();
            const string Hil = "hil @m.csv --data-rate DR8 --fragments 8 --junit @r.xml";
            _work.Run($"{Hil} --port {replay} --concentrator-port {link}").IsRefused("Swap --port");

            Outcome outcome = _work.Run($"{Hil} --port {link} --concentrator-port {replay}").Succeeds();
            Assert.Matches(@"([1-9]\d*) of the desktop's \1 frames came back", outcome.Output);
            Assert.Contains("0 late, 0 damaged, 0 missed by the board, 0 changed of the 14", outcome.Output);
            XElement suite = XDocument.Load(_work["r.xml"]).Root.Element("testsuite");
            Assert.Equal(4, suite.Elements("testcase").Count());

            // A busy desktop can make the slots slower than the air's, but nothing may make them faster.
            int slots = 14 + new DecoderSettings { Fragments = 8 }.Delay;
            Assert.InRange((double)suite.Attribute("time"), slots * 0.1024, double.MaxValue);
        }
        finally
        {
            board.Kill();
        }
    }

    [SkippableFact]
    public void APortWithoutGatewareIsNamed()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no pseudo-terminals.");
        using PseudoTerminal one = new(),
            other = new();
        _work.Save("m.csv", StandardPasses.Air(DataRate.DR8, 10).Matrix);
        _work
            .Run($"hil @m.csv --data-rate DR8 --port {one.Path} --concentrator-port {other.Path} --junit @r.xml")
            .IsRefused($"{other.Path}: no concentrator answers");
        Assert.NotEmpty(XDocument.Load(_work["r.xml"]).Descendants("failure"));
        Assert.Equal(0, other.Read(new byte[1]));
    }

    [Theory]
    [InlineData($"hil @m.csv --data-rate DR8 --max-offset 30000 {Ports}", "the concentrator serves 368")]
    [InlineData($"hil @m.csv @m.csv --data-rate DR8 {Ports}", "one channel, not 2")]
    [InlineData($"hil @m.csv --data-rate DR8 --known @m.csv {Ports}", "--known cannot be used")]
    [InlineData("hil @m.csv --data-rate DR8 --port @one --concentrator-port @one", "the same port")]
    [InlineData("board --concentrator gateware --channels 2", "one channel, not 2")]
    [InlineData("board --concentrator gateware --data-rate DR10", "the gateware serves 368")]
    public void WhatCannotWorkIsRefusedBeforeAPortIsOpened(string command, string cause)
    {
        File.WriteAllText(_work["m.csv"], string.Join(',', new int[420]) + "\n");
        _work.Run(command).IsRefused(cause);
    }
}
