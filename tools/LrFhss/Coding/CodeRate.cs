namespace OnboardDecoder.Signals;

/// <summary>The share of a payload's coded bits that is information. The numbers are those in a header.</summary>
public enum CodeRate
{
    FiveSixths = 0,
    TwoThirds = 1,
    OneHalf = 2,
    OneThird = 3,
}
