using OnboardDecoder.Firmware;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Study;

/// <summary>
/// How often a real frame that is too damaged to decode gives a wrong payload. Such a frame is not garbage: its near
/// misses are far likelier than random bits too.
/// </summary>
internal static class NearMissStudy
{
    private const int Batches = 80;
    private const int QuickBatches = 2;
    private const int TriesInABatch = 25_000;
    private const int PayloadBytes = 30;
    private const CodeRate Rate = CodeRate.TwoThirds;

    // The bits are wrong with this chance where nothing collides.
    private const double ErrorRate = 0.01;

    // Collisions erase a share of the bits. From about a quarter on, the code seldom has enough left.
    private const double LeastErased = 0.2;
    private const double MostErased = 0.4;

    public static void Run(Campaign campaign)
    {
        int[] jobs = new int[campaign.IsQuick ? QuickBatches : Batches];
        List<Batch> batches = campaign.Measure(jobs, (_, random) => TryDamagedFrame(random));
        int tries = batches.Count * TriesInABatch;
        int right = batches.Sum(batch => batch.Right);
        int wrong = batches.Sum(batch => batch.Wrong);
        campaign.WriteCsv("near-misses.csv", "tries,right,wrong", [$"{tries},{right},{wrong}"]);
    }

    private static Batch TryDamagedFrame(Random random)
    {
        byte[] payload = new byte[PayloadBytes];
        random.NextBytes(payload);
        bool[] coded = PayloadCode.Encode(Rate, payload);
        var decoder = new PayloadDecoder(DataRate.DR9);

        int right = 0;
        int wrong = 0;
        for (int attempt = 0; attempt < TriesInABatch; attempt++)
        {
            var soft = new SoftBits(Damaged(coded, random));
            if (decoder.Try(soft, Rate, PayloadBytes, PayloadDecoder.RequiredMarginAfterHeader) is not { } decoded)
                continue;

            if (decoded.Bytes.SequenceEqual(payload))
                right++;
            else
                wrong++;
        }

        return new Batch(right, wrong);
    }

    private static float[] Damaged(bool[] coded, Random random)
    {
        float certainty = (float)Math.Log((1 - ErrorRate) / ErrorRate);
        double erasedShare = double.Lerp(LeastErased, MostErased, random.NextDouble());
        float[] soft = new float[coded.Length];
        for (int bit = 0; bit < soft.Length; bit++)
        {
            if (random.NextDouble() < erasedShare)
                continue;

            bool isWrong = random.NextDouble() < ErrorRate;
            soft[bit] = coded[bit] != isWrong ? certainty : -certainty;
        }

        return soft;
    }

    private sealed record Batch(int Right, int Wrong);
}
