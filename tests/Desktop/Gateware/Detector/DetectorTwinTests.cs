using System.Runtime.InteropServices;
using OnboardDecoder.Gateware;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

/// <summary>The gateware's detector and the desktop's are one algorithm.</summary>
public class DetectorTwinTests
{
    private const int Columns = 368;
    private const int HighestLevel = 2047;

    [SkippableFact]
    public void TheGatewareSetsTheSameFlagsAsTheDesktop()
    {
        string missing = GatewareTool.WhatIsMissing(GatewareTool.ForSimulation);
        Skip.If(missing != null, missing);

        List<int[]> rows = [.. WildRows(new Random(1), 400)];
        bool IsBlank(int slot) => slot % 97 == 96;
        List<byte> input = [];
        for (int slot = 0; slot < rows.Count; slot++)
        {
            input.Add((byte)(IsBlank(slot) ? 1 : 0));
            input.AddRange(MemoryMarshal.AsBytes(rows[slot].Select(level => (ushort)level).ToArray().AsSpan()));
        }

        byte[] output = RunningBench.RunToEnd(new BenchDesign("flag_detector", "detector_bench.cpp"), [.. input]);

        byte[][] answers = [.. output.Chunk(Columns + 1)];
        Assert.Equal(rows.Count, answers.Length);
        var desktop = new LevelDetector(Columns);
        ushort[] flags = Rows.New(Columns);
        int drownedSlots = 0;
        for (int slot = 0; slot < rows.Count; slot++)
        {
            desktop.Decide(rows[slot], flags);
            drownedSlots += desktop.DrownedCells > 0 ? 1 : 0;
            bool[] expected =
            [
                .. Enumerable.Range(0, Columns).Select(column => Rows.Get(flags, column)),
                IsBlank(slot),
            ];
            Assert.True(expected.SequenceEqual(answers[slot].Select(flag => flag != 0)), $"Slot {slot} differs.");

            // The gateware forgets all that it has learnt after a blank row.
            if (IsBlank(slot))
                desktop = new LevelDetector(Columns);
        }

        Assert.InRange(drownedSlots, 30, 200);
    }

    /// <summary>
    /// Noise, hops of every strength, a carrier, wide signals, steps in gain, silence and full scale.
    /// </summary>
    private static IEnumerable<int[]> WildRows(Random random, int count)
    {
        int gain = 300;
        for (int slot = 0; slot < count; slot++)
        {
            if (random.Next(10) == 0)
                gain = random.Next(5) == 0 ? random.Next(-100, 1900) : gain + random.Next(-30, 30);

            int[] levels = [.. Enumerable.Range(0, Columns).Select(column => gain + column / 8 + random.Next(-14, 15))];
            int strongest = random.Next(8) == 0 ? 800 : 200;
            for (int hop = random.Next(150); hop > 0; hop--)
                levels[random.Next(Columns)] += random.Next(strongest);
            if (slot % 50 < 35)
                levels[100] += 700;

            bool isLongSignal = slot is > 200 and < 240;
            if (isLongSignal || random.Next(8) == 0)
            {
                int rise = isLongSignal ? 250 : random.Next(300);
                int first = isLongSignal ? 40 : random.Next(110);
                for (int column = first; column < first + 256; column++)
                    levels[column] += rise;
            }

            yield return [.. levels.Select(level => Math.Clamp(level, 0, HighestLevel))];
        }
    }
}
