using OnboardDecoder.Bench;

namespace OnboardDecoder.Tests;

public class SerialLineTests
{
    [SkippableFact]
    public async Task ALineWhoseDeviceHasGoneClosesEvenWithAWriteQueued()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no pseudo-terminals.");
        var terminal = new PseudoTerminal();
        var line = new SerialLine(terminal.Path, SerialLine.DefaultBaud);
        Assert.Equal(0, line.Read(new byte[1], TimeSpan.FromMilliseconds(50)));

        terminal.Dispose();
        Assert.Throws<BoardException>(() => line.Read(new byte[1], TimeSpan.FromSeconds(30)));
        Assert.Throws<BoardException>(() => line.Write([1]));

        Task closing = Task.Factory.StartNew(line.Dispose, TaskCreationOptions.LongRunning);
        Assert.Null(await Record.ExceptionAsync(() => closing.WaitAsync(TimeSpan.FromSeconds(30))));
    }
}
