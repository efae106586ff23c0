using System.Diagnostics;
using System.Xml.Linq;

namespace OnboardDecoder.Tests;

public sealed class MonitorTests : IDisposable
{
    private static readonly XNamespace Xtce = "http://www.omg.org/spec/XTCE/20180204";
    private static readonly XDocument Definition = XDocument.Load(Checkout.File("docs/packets.xtce.xml"));

    private readonly Workspace _work = new();
    private readonly List<Frame> _frames;
    private readonly List<(ushort[] Words, Telemetry Parsed)> _packets = [];

    public MonitorTests()
    {
        _work.Save("m.csv", StandardPasses.Slotted(DataRate.DR8, 0.2, 80).Matrix);
        _frames = _work.Run("decode @m.csv --data-rate DR8 --fragments 30 --capture @c.kiss").Succeeds().Frames;
        Parse("c.kiss");
    }

    public void Dispose() => _work.Dispose();

    [Fact]
    public void ACaptureReplaysAsTheFramesThatMadeIt()
    {
        Assert.Equal(_frames, _work.Run("monitor @c.kiss --format csv").Succeeds().Frames.Order());
        Assert.Contains($"Slots 87, Detections {_frames.Count}", _work.Run("monitor @c.kiss").Output);
    }

    [Fact]
    public void ACutCaptureIsShownAsFarAsItGoesAndAnotherFileIsRefused()
    {
        Assert.Contains(
            "1 damaged, 0 lost, 0 repeated, 0 of unknown kind. The bytes end inside a packet.",
            _work.Run("monitor -", File.ReadAllBytes(_work["c.kiss"])[5..^5]).Succeeds().Messages
        );
        _work.Run("monitor @m.csv --pcap @p.pcap").IsRefused("m.csv: it holds no packet");
        Assert.DoesNotContain("p.pcap", _work.Files);
    }

    [Fact]
    public void TheTimestampFramesOfGrSatellitesAreNoDamage()
    {
        // This moment has both of the bytes that KISS escapes.
        byte[] stamp = [0xC0, 0x09, 0, 0, 1, 0x9B, 0xDB, 0xDC, 0xDB, 0xDD, 0x09, 0, 0xC0];
        byte[] capture = File.ReadAllBytes(_work["c.kiss"]);
        List<byte> stamped = [];
        foreach (Range frame in capture.AsSpan().Split((byte)0xC0))
        {
            if (capture[frame].Length > 0)
                stamped.AddRange([.. stamp, 0xC0, .. capture[frame], 0xC0]);
        }

        Assert.Equal(_work.Run("monitor -", capture), _work.Run("monitor -", [.. stamped]).Succeeds());
    }

    [Fact]
    public void AResetThatDiscardsSettingsIsPointedOut()
    {
        byte[] changed = AnswersInRealAir(Opcode.ResetCounters, Opcode.ReadSettings, Opcode.ReadCounters);
        string before = _work.Run("monitor -", changed).Succeeds().Output;
        Assert.Contains("A reset would discard the 2 changes since boot", before);
        Assert.DoesNotContain("has been reset", before);

        byte[] thenBooted = [.. changed, .. File.ReadAllBytes(_work["c.kiss"])];
        Assert.Contains("The board has been reset", _work.Run("monitor -", thenBooted).Succeeds().Output);
    }

    [SkippableFact]
    public void TsharkReadsThePcapAsCcsds()
    {
        Skip.IfNot(
            Environment
                .GetEnvironmentVariable("PATH")
                .Split(Path.PathSeparator)
                .Any(folder => File.Exists(Path.Combine(folder, "tshark"))),
            "tshark is not installed."
        );
        _work.Run("monitor @c.kiss --pcap @p.pcap").Succeeds();
        using Process tshark = Process.Start(
            new ProcessStartInfo(
                "tshark",
                [
                    "-n",
                    "-r",
                    _work["p.pcap"],
                    "-o",
                    "uat:user_dlts:\"User 0 (DLT=147)\",\"ccsds\",\"0\",\"\",\"0\",\"\"",
                    "-T",
                    "fields",
                    "-e",
                    "ccsds.apid",
                    "-e",
                    "ccsds.seqnum",
                    "-e",
                    "ccsds.length",
                    "-e",
                    "_ws.malformed",
                    "-e",
                    "_ws.expert",
                ]
            )
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        Assert.Equal(
            _packets.Select(packet => $"{packet.Words[0]}\t{packet.Words[1] & 0x3FFF}\t{packet.Words[2]}\t\t"),
            tshark.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries)
        );
    }

    [Fact]
    public void TheXtceDefinitionDecodesRealPacketsToTheirLastBit()
    {
        _work.Run("decode @m.csv --data-rate DR8 --fragments 30 --method prune --capture @p.kiss").Succeeds();
        Parse("p.kiss");
        File.WriteAllBytes(_work["air.kiss"], AnswersInRealAir(Opcode.ReadSettings, Opcode.ReadCounters));
        Parse("air.kiss");
        var rig = new Rig();
        FailureReporter.Send(rig.Ports(), "An odd length");
        rig.Link.Drain((bytes, count) => File.WriteAllBytes(_work["failure.kiss"], bytes[..count]));
        Parse("failure.kiss");
        Assert.Equal(Enum.GetValues<Apid>(), _packets.Select(packet => (Apid)packet.Words[0]).Distinct().Order());
        foreach ((ushort[] words, Telemetry parsed) in _packets)
        {
            ILookup<string, long> values = Decode(words);
            Assert.Equal(words[^1], values["Crc"].Single());
            if (parsed is Detections batch)
                Assert.Equal(batch.Frames.Select(frame => (long)frame.Sequence), values["Sequence"]);
            if (parsed is Housekeeping health)
            {
                Assert.All(Enum.GetValues<Counter>(), counter =>
                    Assert.Equal(health[counter], values[counter.ToString()].SingleOrDefault())
                );
            }

            if (parsed is SettingsReport report)
                Assert.Equal(report.Settings.Guard, values["Guard"].Single());
            if (parsed is Reply reply)
                Assert.Equal((long)reply.Opcode, values["Opcode"].Single());
        }
    }

    [Fact]
    public void TheXtceCommandsHaveTheLengthsThatTheBoardWants()
    {
        var board = new FaultyBoard(new DecoderSettings { Fragments = 30 });
        foreach (Opcode opcode in Enum.GetValues<Opcode>().Skip(1))
        {
            XElement command = Named("MetaCommand", opcode.ToString());
            Assert.Equal(
                $"1110C000000001{(int)opcode:X2}",
                command.Descendants(Xtce + "FixedValueEntry").Single().Attribute("binaryValue").Value
            );
            int bits = command
                .Descendants(Xtce + "Argument")
                .Select(argument => Named("ArgumentType", argument.Attribute("argumentTypeRef").Value))
                .Sum(type =>
                    (int?)type.Element(Xtce + "IntegerDataEncoding")?.Attribute("sizeInBits")
                    ?? (int)type.Descendants(Xtce + "FixedValue").Single()
                );
            Assert.NotEqual(ReplyStatus.BadLength, board.Send(new Telecommand(opcode, new ushort[bits / 16])).Status);
        }
    }

    private static byte[] AnswersInRealAir(params Opcode[] opcodes)
    {
        var rig = new Rig();
        DecoderSettings settings = DecoderSettings.ForAir(DataRate.DR8);
        var loop = new SlotLoop(rig.Ports(), settings, new MemoryPlan().Include(settings));
        var encoder = new CommandEncoder();
        List<byte> answers = [];
        Telecommand[] commands =
        [
            Telecommand.SetEffort(4),
            Telecommand.SetRecording(true),
            .. opcodes.Select(opcode => new Telecommand(opcode)),
        ];
        foreach (Telecommand command in commands)
        {
            rig.Link.Send(encoder.Encode(command));
            rig.EndSlot(Rows.New(settings.Columns));
            loop.Step();
            rig.Link.Drain((bytes, count) => answers.AddRange(bytes[..count]));
        }

        return [.. answers];
    }

    private void Parse(string name)
    {
        byte[] capture = File.ReadAllBytes(_work[name]);
        Telemetry last = null;
        new TelemetryParser(packet => last = packet) { OnPacket = words => _packets.Add((words.ToArray(), last)) }.Feed(
            capture,
            capture.Length
        );
    }

    private static XElement Named(string kind, string name) =>
        Definition
            .Descendants()
            .Single(element =>
                element.Name.LocalName.EndsWith(kind, StringComparison.Ordinal)
                && element.Attribute("name")?.Value == name
            );

    /// <summary>As much of an XTCE interpreter as the definition needs.</summary>
    private static ILookup<string, long> Decode(ushort[] words)
    {
        List<(string Name, long Value)> values = [];
        int bit = 0;
        long Value(XElement reference) =>
            values.Single(value => value.Name == reference.Attribute("parameterRef").Value).Value;
        void Read(string name, string typeName)
        {
            XElement type = Named("ParameterType", typeName);
            if (type.Element(Xtce + "IntegerDataEncoding") is XElement encoding)
            {
                values.Add(
                    (
                        name,
                        Enumerable
                            .Range(0, (int)encoding.Attribute("sizeInBits"))
                            .Aggregate(0L, (value, _) => 2 * value + (words[bit / 16] >> 15 - bit++ % 16 & 1))
                    )
                );
            }

            foreach (XElement member in type.Descendants(Xtce + "Member"))
                Read(member.Attribute("name").Value, member.Attribute("typeRef").Value);
            if (type.Descendants(Xtce + "LinearAdjustment").SingleOrDefault() is not XElement line)
                return;
            double last =
                (double)line.Attribute("slope") * Value(type.Descendants(Xtce + "ParameterInstanceRef").Single())
                + (double)line.Attribute("intercept");
            for (int index = 0; index <= last; index++)
                Read(name, type.Attribute("arrayTypeRef").Value);
        }

        void ReadAll(XElement container)
        {
            foreach (XElement entry in container.Descendants(Xtce + "ParameterRefEntry"))
            {
                string name = entry.Attribute("parameterRef").Value;
                if (entry.Descendants(Xtce + "Comparison").All(least => Value(least) >= (long)least.Attribute("value")))
                    Read(name, Named("Parameter", name).Attribute("parameterTypeRef").Value);
            }
        }

        ReadAll(Named("SequenceContainer", "Packet"));
        ReadAll(
            Definition
                .Descendants(Xtce + "BaseContainer")
                .Single(rule =>
                    rule.Descendants(Xtce + "Comparison").All(test => Value(test) == (long)test.Attribute("value"))
                )
                .Parent
        );
        Assert.Equal(16 * words.Length, bit);
        return values.ToLookup(value => value.Name, value => value.Value);
    }
}
