using System.Runtime.InteropServices;
using System.Text;
using OnboardDecoder.Harness;

// The first signal lets a verb stop cleanly and remove its unfinished files. A second one ends the process.
using var stop = new CancellationTokenSource();
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}

using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
var output = new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };
return Cli.Run(
    args,
    new Terminal(Console.OpenStandardInput(), output, Console.Error, !Console.IsErrorRedirected, stop.Token)
);
