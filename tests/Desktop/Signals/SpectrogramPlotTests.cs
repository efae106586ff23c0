using OnboardDecoder.Plots;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

public sealed class SpectrogramPlotTests
{
    private const int Sequence = 77;
    private const int Fragments = 8;
    private const double FrameSeconds = 101;
    private const double HeaderSeconds = Units.HeaderBits / Units.BitsPerSecond;

    private static readonly double PartSeconds = Units.SlotSeconds / FlagDetector.PartsPerSlot;

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(4)]
    public void TheHeadersThatLeftEnergyAreMarked(int headers)
    {
        var placement = new ChannelPlacement(DataRate.DR8, Guard: 4);
        var hops = new HopMap(new DecoderSettings());
        var plot = new SpectrogramPlot(hops, placement) { Span = new PlotSpan(99, 103) };
        for (int part = 0; part * PartSeconds < 104; part++)
        {
            double seconds = (part + 0.5) * PartSeconds - FrameSeconds;
            int hop = (int)Math.Floor(seconds / (seconds < 0 ? HeaderSeconds : Units.SlotSeconds));
            float[] energies = [.. Enumerable.Repeat(1f, placement.Columns)];
            if (hop >= -headers && hop < Fragments)
                energies[placement.Guard + hops.Column(Sequence, hop)] = 100;
            plot.AddPart(energies);
        }

        var place = new Alignment(Sequence, FrameSeconds * Units.BitsPerSecond, Hertz: 0, Drift: 0);
        FramePatches patches = plot.PatchesOf(new RecoveredFrame(place, new byte[12], Fragments, 0, 0));

        Assert.Equal(headers, patches.Headers.Length);
        Assert.Equal(FrameSeconds - headers * HeaderSeconds, patches.Time.Start, precision: 6);
    }
}
