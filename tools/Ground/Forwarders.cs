using System.Runtime.CompilerServices;
using OnboardDecoder.Ground;

// Release 1.0 had these types in this assembly, and programs that were built against it look for them here.
[assembly: TypeForwardedTo(typeof(HopMap))]
[assembly: TypeForwardedTo(typeof(Rating))]
[assembly: TypeForwardedTo(typeof(Units))]
