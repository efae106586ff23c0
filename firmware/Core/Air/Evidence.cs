namespace OnboardDecoder.Firmware;

/// <summary>Log-likelihood ratios as whole numbers, in eighths of a nat. The core library has no logarithm.</summary>
internal static class Evidence
{
    internal const int Nat = 8;

    /// <summary>The evidence of a likelihood ratio of two positive numbers below 2^30.</summary>
    internal static int OfRatio(int numerator, int denominator)
    {
        // 8 × ln 2 is 5.545, and the logarithms have 8 binary places.
        int difference = (Log2(numerator) - Log2(denominator)) * 5545;
        return (difference + (difference < 0 ? -128_000 : 128_000)) / 256_000;
    }

    /// <summary>The chance in percent, 99 at most, that goes with odds of so much evidence.</summary>
    internal static int ToPercent(int evidence)
    {
        if (evidence >= 5 * Nat)
            return 99;
        int odds = 1000;
        for (int step = evidence < 0 ? -evidence : evidence; step > 0 && odds < 1_000_000; step--)
            odds = odds * 1133 / 1000;
        int percent = (100 * odds + (odds + 1000) / 2) / (odds + 1000);
        return evidence < 0 ? 100 - percent : percent;
    }

    private static int Log2(long value)
    {
        int log = 0;
        while (value >> log > 1)
            log++;

        // Squaring a mantissa doubles its logarithm, which brings up the next binary place.
        long mantissa = value << 16 >> log;
        for (int place = 0; place < 8; place++)
        {
            mantissa = mantissa * mantissa >> 16;
            int bit = (int)(mantissa >> 17);
            log = log << 1 | bit;
            mantissa >>= bit;
        }

        return log;
    }
}
