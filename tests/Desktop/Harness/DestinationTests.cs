using System.Diagnostics;

namespace OnboardDecoder.Tests;

/// <summary>Where results go: through links, into pipes, to standard output, and never over an input.</summary>
public sealed class DestinationTests : IDisposable
{
    private const string Decode = "decode m.csv --data-rate DR8";

    private readonly Shell _shell = new();
    private readonly string _matrix = Workspace.Csv(StandardPasses.Air(DataRate.DR8, 60).Matrix);

    public DestinationTests() => File.WriteAllText(_shell["m.csv"], _matrix);

    public void Dispose() => _shell.Dispose();

    [SkippableTheory]
    [InlineData("mkdir real && echo old > real/f.csv && ln -s real/f.csv link", "link", "real/f.csv")]
    [InlineData("mkdir real && ln -s real/new.csv one && ln -s one link", "link", "real/new.csv")]
    [InlineData("mkdir -p a/b && ln -s a/b near && ln -s ../f.csv a/b/link", "near/link", "a/f.csv")]
    public void ALinkStaysAndItsTargetIsWritten(string setUp, string link, string target)
    {
        _shell.Run($"{setUp} && obdec {Decode} --output {link} && test -L {link}").Succeeds();
        Assert.StartsWith("slot,sequence", File.ReadAllText(_shell[target]));
    }

    [SkippableTheory]
    [InlineData("ln -s m.csv other && obdec decode other --data-rate DR8 --output m.csv")]
    [InlineData($"ln m.csv other && obdec {Decode} --capture other")]
    [InlineData($"ln -s m.csv p.png && obdec {Decode} --plot p.png")]
    [InlineData($"ln -s . here && obdec {Decode} --output here/m.csv")]
    [InlineData("obdec decode - --data-rate DR8 --output m.csv < m.csv")]
    [InlineData($"obdec {Decode} >> m.csv")]
    [InlineData("obdec flags - --samples cu8 --sample-rate 250000 --data-rate DR8 --output m.csv < m.csv")]
    [InlineData("obdec monitor - --pcap m.csv < m.csv")]
    [InlineData("obdec hil - --port none --data-rate DR8 --junit m.csv < m.csv")]
    [InlineData($"ln -s new.csv other && obdec {Decode} --output new.csv --capture other")]
    public void AnInputIsNotOverwrittenUnderAnyName(string script)
    {
        _shell.Run(script).IsRefused("already an input or another output");
        Assert.Equal(_matrix, File.ReadAllText(_shell["m.csv"]));
    }

    [SkippableFact]
    public void PipesAndDevicesAreWrittenAsTheyAre()
    {
        string plain = _shell.Run($"obdec {Decode}").Succeeds().Output;
        string throughPipe = $"mkfifo pipe && (obdec {Decode} --output pipe --capture /dev/null &) && cat pipe";
        Assert.Equal(plain, _shell.Run($"{throughPipe} && test -p pipe").Succeeds().Output);
        Assert.Equal(plain, _shell.Run($"obdec {Decode} --output -").Succeeds().Output);

        string appended = $"echo first > log && obdec {Decode} --output /dev/stdout >> log && cat log";
        Assert.Equal("first\n" + plain, _shell.Run(appended).Succeeds().Output);
        Assert.False(File.Exists(_shell["-"]));
    }

    [SkippableFact]
    public void ABinaryResultTakesStandardOutputForItself()
    {
        _shell.Run($"obdec {Decode} --output f.csv --capture - | obdec monitor - --pcap - > p.pcap").Succeeds();
        Assert.Equal([0xD4, 0xC3, 0xB2, 0xA1], File.ReadAllBytes(_shell["p.pcap"])[..4]);
        Assert.DoesNotContain("housekeeping", File.ReadAllText(_shell["p.pcap"]));
        _shell.Run($"obdec {Decode} --plot -").IsRefused("Standard output can take only one result");
        _shell.Run("obdec simulate -").IsRefused("Name a folder");
    }

    [SkippableFact]
    public void AReplacedFileKeepsItsPermissionsAndLinksInACircleAreRefused()
    {
        _shell.Run($"touch f.csv && chmod 600 f.csv && obdec {Decode} --output f.csv").Succeeds();
        Assert.Equal("f.csv\n", _shell.Run("find f.csv -perm 600 -size +0").Output);
        _shell.Run($"ln -s a b && ln -s b a && obdec {Decode} --output a").IsRefused("circle");
    }

    [SkippableFact]
    public void AReaderThatLeavesStopsTheRunQuietlyEvenWhileItsInputIsSilent()
    {
        using Process decode = _shell.Start("decode - --data-rate DR8");
        decode.StandardInput.Write(_matrix);
        decode.StandardInput.Flush();
        Assert.StartsWith("slot,", decode.StandardOutput.ReadLine());
        decode.StandardOutput.Close();
        Assert.Equal(0, Shell.StatusOf(decode));

        // A slow machine may have had time for a line of progress, but there is no error and no summary.
        Assert.Matches(@"\A([\d,]+ slots\s+)*\z", decode.StandardError.ReadToEnd());
    }
}
