using System.Runtime.InteropServices;
using System.Text;
using OnboardDecoder.Harness;

const int OutputBufferChars = 1 << 16;

// The first signal lets a verb wind down and keep its rows. A second one ends the process.
using var stop = new CancellationTokenSource();
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}

using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);

var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
var output = new StreamWriter(Console.OpenStandardOutput(), encoding, OutputBufferChars) { NewLine = "\n" };
var terminal = new Terminal(Console.OpenStandardInput(), output, Console.Error, !Console.IsErrorRedirected, stop.Token)
{
    IsTheProcess = true,
};
return Cli.Run(args, terminal);
