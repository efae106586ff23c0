using System.Runtime.CompilerServices;
using OnboardDecoder.Plots;

// Release 1.0 had these types in this assembly, and programs that were built against it look for them here.
[assembly: TypeForwardedTo(typeof(Chart))]
[assembly: TypeForwardedTo(typeof(MatrixPlot))]
[assembly: TypeForwardedTo(typeof(Picture))]
[assembly: TypeForwardedTo(typeof(PowerPlot))]
[assembly: TypeForwardedTo(typeof(Series))]
[assembly: TypeForwardedTo(typeof(SpectrogramPlot))]
[assembly: TypeForwardedTo(typeof(Spread))]
