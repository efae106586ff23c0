using System.Diagnostics;

namespace OnboardDecoder.Tests;

/// <summary>
/// Verbs on a pipe that stays open. Each test waits for what it expects, and fails if that never comes.
/// </summary>
public sealed class LiveInputTests : IDisposable
{
    private const string Samples = "- --samples cu8 --sample-rate 250000 --data-rate DR8";

    private readonly Shell _shell = new();

    public LiveInputTests()
    {
        using var work = new Workspace();
        work.Run($"simulate {_shell["."]} --data-rate DR8 --slots 60 --frames 6 --iq cu8").Succeeds();
        work.Run($"simulate {_shell["quiet"]} --data-rate DR8 --slots 100 --frames 0 --iq cu8").Succeeds();
    }

    public void Dispose() => _shell.Dispose();

    [SkippableTheory]
    [InlineData("decode - --data-rate DR8", "matrix.csv", 6)]
    [InlineData("decode - --data-rate DR8 --board-speed 100000", "matrix.csv", 6)]
    [InlineData($"flags {Samples}", "recording.cu8", 100)]
    [InlineData($"recover {Samples}", "recording.cu8", 6)]
    public async Task RowsLeaveWhileTheInputIsOpen(string command, string input, int rows)
    {
        using Process verb = _shell.Start(command);
        Task feeding = Task.Run(() => Feed(verb, input, $"quiet/{input}"));
        for (int line = 0; line <= rows; line++)
            Assert.NotNull(await verb.StandardOutput.ReadLineAsync().WaitAsync(Shell.Patience));

        Task<string> rest = verb.StandardOutput.ReadToEndAsync();
        await feeding;
        verb.StandardInput.Close();
        Assert.Equal(0, Shell.StatusOf(verb));
        await rest;
    }

    [SkippableTheory]
    [InlineData("decode - --data-rate DR8", "matrix.csv", "INT")]
    [InlineData($"recover {Samples}", "recording.cu8", "INT")]
    [InlineData($"recover {Samples}", "recording.cu8", "TERM")]
    public void ASignalEndsASilentInputAndKeepsTheFramesUnderWay(string command, string input, string signal)
    {
        using Process verb = _shell.Start($"{command} --output out.csv");
        Feed(verb, input);

        // The file appears once the verb has been waiting for more.
        Assert.True(SpinWait.SpinUntil(() => File.Exists(_shell["out.csv"]), Shell.Patience));
        _shell.Run($"kill -{signal} {verb.Id}").Succeeds();
        Assert.Equal(130, Shell.StatusOf(verb));
        Assert.Equal(1 + 6, File.ReadAllLines(_shell["out.csv"]).Length);
        Assert.Empty(Directory.GetFiles(_shell["."], "*.part"));
    }

    [SkippableFact]
    public void ABadRowOnALiveInputKeepsTheRowsBeforeIt()
    {
        using Process verb = _shell.Start("decode - --data-rate DR8 --output out.csv");
        Feed(verb, "matrix.csv", "quiet/matrix.csv");
        Assert.True(SpinWait.SpinUntil(() => File.Exists(_shell["out.csv"]), Shell.Patience));
        verb.StandardInput.WriteLine("0,1");
        verb.StandardInput.Close();
        Assert.Equal(2, Shell.StatusOf(verb));
        Assert.Contains("up to that point was kept", verb.StandardError.ReadToEnd());
        Assert.Equal(1 + 6, File.ReadAllLines(_shell["out.csv"]).Length);
    }

    [SkippableTheory]
    [InlineData("power pipe --threshold 5")]
    [InlineData("score pipe truth.csv")]
    [InlineData("cost pipe --data-rate DR8")]
    [InlineData("recover pipe --samples cu8 --sample-rate 250000 --data-rate DR8")]
    public void ASignalEndsTheWaitForANamedPipesFirstBytes(string command)
    {
        _shell.Run("mkfifo pipe").Succeeds();
        using Process verb = _shell.Start(command);

        // Opening one end waits until the verb has opened the other.
        using var pipe = new FileStream(_shell["pipe"], FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        _shell.Run($"kill -TERM {verb.Id}").Succeeds();
        Assert.Equal(130, Shell.StatusOf(verb));
    }

    private void Feed(Process verb, params string[] files)
    {
        foreach (string file in files)
            verb.StandardInput.BaseStream.Write(File.ReadAllBytes(_shell[file]));
        verb.StandardInput.BaseStream.Flush();
    }
}
