using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Simulation;

/// <summary>Simulated traffic: what the detector saw, what was sent, and the settings that decode it.</summary>
public sealed record Pass(DecoderSettings Settings, FlagMatrix Matrix, IReadOnlyList<Frame> Truth)
{
    /// <summary>Real air: the frames as they were transmitted. <see cref="Truth"/> is their rounded form.</summary>
    public IReadOnlyList<Transmission> Sent { get; init; } = [];

    internal static void RequireRoom(int slots, int columns)
    {
        if ((long)slots * columns > FlagMatrix.MaxCells)
        {
            throw new InputException(
                $"{slots:N0} slots of {columns:N0} columns are past the limit of {FlagMatrix.MaxCells:N0} cells. "
                    + $"Give at most {FlagMatrix.MaxCells / columns:N0} slots."
            );
        }
    }

    /// <summary>Turns pruning on in the settings.</summary>
    public Pass Pruned()
    {
        Settings.Prune = true;
        return this;
    }
}
