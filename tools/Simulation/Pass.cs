using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Simulation;

/// <summary>Simulated traffic: what the detector saw, what was sent, and the settings that decode it.</summary>
public sealed record Pass(DecoderSettings Settings, FlagMatrix Matrix, IReadOnlyList<Frame> Truth);
