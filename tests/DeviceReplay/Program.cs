using System;
using System.Reflection;
using OnboardDecoder.Firmware;
using OnboardDecoder.Hal;
using OnboardDecoder.Reference;

namespace OnboardDecoder.DeviceReplay;

/// <summary>
/// What obdec nanoclr runs: a tape through the firmware and Algorithm 1 or, with an empty tape, the device tests.
/// </summary>
internal static class Program
{
    private const int Rounds = 12;
    private const int BytesPerLine = 48;

    // Room to show output that is longer than the desktop's, within the 786,000 bytes of a 32-bit runtime's array.
    private const int SpareOutputBytes = 65_536;

    private static void Main()
    {
        var tape = new Tape();
        if (tape.IsAtEnd)
        {
            RunTests();
            return;
        }

        DecoderSettings settings = ReadSettings(tape);
        MemoryPlan plan = new MemoryPlan
        {
            Channels = tape.Next(),
            DetectionsPerSlot = tape.Next(),
            Candidates = tape.Next(),
            QueueBytes = tape.NextInt(),
        }.Include(settings);
        tape.Output = new byte[tape.NextInt() + SpareOutputBytes];
        int steps = tape.NextInt();
        int timedSteps = tape.NextInt();
        int start = tape.Position;
        long best = long.MaxValue;
        HopTable? table = null;
        for (int round = 0; round < Rounds; round++)
        {
            tape.Position = start;
            tape.OutputLength = 0;
            var loop = new SlotLoop(new BoardPorts(tape, tape, tape, tape, tape, tape), settings, plan);
            table = loop.HopTable;
            long began = DateTime.UtcNow.Ticks;
            for (int step = 0; step < steps; step++)
            {
                loop.Step();
                if (step == timedSteps - 1)
                    best = Least(best, DateTime.UtcNow.Ticks - began);
            }
        }

        Console.WriteLine("firmware " + best);
        PrintOutput(tape);
        if (!tape.IsAtEnd)
            TimeAlgorithm1(tape, settings, table!);
        Console.WriteLine("end");
    }

    private static void PrintOutput(Tape tape)
    {
        for (int sent = 0; sent < tape.OutputLength; sent += BytesPerLine)
        {
            int count = (int)Least(BytesPerLine, tape.OutputLength - sent);
            Console.WriteLine("output " + Convert.ToBase64String(tape.Output, sent, count));
        }
    }

    private static long Least(long one, long other) => one < other ? one : other;

    private static DecoderSettings ReadSettings(Tape tape)
    {
        ushort[] words = new ushort[DecoderSettings.Words];
        tape.Fill(words);
        var settings = new DecoderSettings
        {
            CustomColumns = tape.Next(),
            CustomCodeRateThirds = tape.Next(),
            CustomHops = new byte[tape.Next()][],
        };
        settings.Read(words, 0);
        for (int sequence = 0; sequence < settings.CustomHops.Length; sequence++)
        {
            settings.CustomHops[sequence] = new byte[settings.Fragments];
            tape.Read(settings.CustomHops[sequence]);
        }

        return settings;
    }

    private static void TimeAlgorithm1(Tape tape, DecoderSettings settings, HopTable table)
    {
        bool[][] busy = new bool[tape.Next()][];
        ushort[] flags = new ushort[SlotRecord.FlagWords(settings.Columns)];
        for (int slot = 0; slot < busy.Length; slot++)
        {
            tape.Fill(flags);
            busy[slot] = new bool[16 * flags.Length];
            for (int column = 0; column < busy[slot].Length; column++)
                busy[slot][column] = (flags[column >> 4] >> (column & 15) & 1) != 0;
        }

        int grids = settings.Grids;
        int[][] columns = new int[settings.Sequences][];
        for (int sequence = 0; sequence < columns.Length; sequence++)
        {
            columns[sequence] = new int[settings.Fragments];
            for (int fragment = 0; fragment < settings.Fragments; fragment++)
                columns[sequence][fragment] = table.Hops(sequence)[fragment] * grids;
        }

        int[] found = new int[columns.Length * grids];
        long printed = long.MaxValue;
        long early = long.MaxValue;
        for (int start = 0; start + settings.Fragments <= busy.Length; start++)
        {
            long began = DateTime.UtcNow.Ticks;
            Algorithm1.AsPrinted(busy, start, columns, grids, found);
            long between = DateTime.UtcNow.Ticks;
            Algorithm1.WithEarlyExit(busy, start, columns, grids, found);
            early = Least(early, DateTime.UtcNow.Ticks - between);
            printed = Least(printed, between - began);
        }

        Console.WriteLine("printed " + printed);
        Console.WriteLine("early " + early);
    }

    /// <summary>For when nanoFramework's own launcher cannot be had. It prints the same lines.</summary>
    private static void RunTests()
    {
        foreach (Type type in Assembly.Load("NFUnitTest").GetTypes())
        {
            foreach (MethodInfo method in type.GetMethods())
            {
                foreach (object attribute in method.GetCustomAttributes(true))
                {
                    if (attribute.GetType().Name == "TestMethodAttribute")
                        RunTest(method);
                }
            }
        }
    }

    private static void RunTest(MethodInfo method)
    {
        try
        {
            method.Invoke(null, null);
            Console.WriteLine("Test passed," + method.Name + ",0");
        }
        catch (Exception error)
        {
            Console.WriteLine("Test failed," + method.Name + "," + error.Message);
        }
    }
}
