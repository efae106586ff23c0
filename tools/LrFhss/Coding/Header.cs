namespace OnboardDecoder.Signals;

/// <summary>What a header says of its frame.</summary>
internal readonly record struct Header(int Sequence, CodeRate CodeRate, int PayloadBytes)
{
    public int Fragments => PayloadCode.Fragments(CodeRate, PayloadBytes);
}
