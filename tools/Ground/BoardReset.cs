namespace OnboardDecoder.Ground;

/// <summary>The news that a board has started again, and has so returned to the settings of its image.</summary>
/// <param name="Sign">What showed it, as a clause.</param>
/// <param name="LastSlot">The last slot that the board told of before, if any.</param>
/// <param name="IsFirstPacket">Whether nothing came before it, so that it may be the board's first start.</param>
internal sealed record BoardReset(string Sign, uint? LastSlot, bool IsFirstPacket)
{
    public string Describe()
    {
        string when = LastSlot == null ? "" : $" after its slot {LastSlot}";
        return $"The board has been reset{when}: {Sign}. It has discarded any settings that it had been sent.";
    }
}
