using OnboardDecoder.Firmware;

namespace OnboardDecoder.VirtualBoard;

/// <summary>How fast a modelled board is.</summary>
/// <param name="InstructionsPerSlot">The IL instructions that it executes in 102.4 ms.</param>
/// <param name="Executed">Tells how many the firmware has executed so far.</param>
public sealed record BoardSpeed(int InstructionsPerSlot, Func<long> Executed)
{
    /// <summary>The time that the instructions so far have taken the board.</summary>
    public long BusyMicroseconds => (long)((Int128)Executed() * DataRates.SlotMicroseconds / InstructionsPerSlot);
}
