using System.Runtime.CompilerServices;
using OnboardDecoder.Recordings;

// Release 1.0 had these types in this assembly, and programs that were built against it look for them here.
[assembly: TypeForwardedTo(typeof(InputException))]
[assembly: TypeForwardedTo(typeof(InputFile))]
[assembly: TypeForwardedTo(typeof(OutputFile))]
[assembly: TypeForwardedTo(typeof(OutputFolder))]
