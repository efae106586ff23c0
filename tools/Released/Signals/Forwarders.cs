using System.Runtime.CompilerServices;
using OnboardDecoder.Signals;

// Release 1.0 had these types in this assembly, and programs that were built against it look for them here.
[assembly: TypeForwardedTo(typeof(Alignment))]
[assembly: TypeForwardedTo(typeof(Baseband))]
[assembly: TypeForwardedTo(typeof(ChannelPlacement))]
[assembly: TypeForwardedTo(typeof(DecodedPayload))]
[assembly: TypeForwardedTo(typeof(FlagDetector))]
[assembly: TypeForwardedTo(typeof(FrameEncoder))]
[assembly: TypeForwardedTo(typeof(PayloadCode))]
[assembly: TypeForwardedTo(typeof(PayloadDecoder))]
[assembly: TypeForwardedTo(typeof(PayloadFormat))]
[assembly: TypeForwardedTo(typeof(PayloadWriter))]
[assembly: TypeForwardedTo(typeof(RecoveredFrame))]
[assembly: TypeForwardedTo(typeof(Recovery))]
