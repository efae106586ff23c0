using OnboardDecoder.Firmware;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Study;

/// <summary>How often the payload decoder takes random soft bits for a payload.</summary>
internal static class FalseAcceptStudy
{
    private const int Batches = 100;
    private const int QuickBatches = 2;
    private const int TriesInABatch = 50_000;

    // The shortest LoRaWAN payload.
    private const int PayloadBytes = 12;

    // The largest soft bit that the demodulator gives.
    private const double MostCertain = 12;

    public static void Run(Campaign campaign, DataRate[] rates)
    {
        int batchCount = campaign.IsQuick ? QuickBatches : Batches;
        DataRate[] rateOfEachBatch = [.. Enumerable.Range(0, batchCount).Select(batch => rates[batch % rates.Length])];
        List<Batch> batches = campaign.Measure(rateOfEachBatch, TryGarbage);

        int tries = batches.Count * TriesInABatch;
        long crcPasses = batches.Sum(batch => batch.CrcPasses);
        int accepted = batches.Sum(batch => batch.Accepted);
        campaign.WriteCsv("false-accepts.csv", "tries,passed_crc,accepted", [$"{tries},{crcPasses},{accepted}"]);
    }

    private static Batch TryGarbage(DataRate rate, Random random)
    {
        var decoder = new PayloadDecoder(rate);
        float[] soft = new float[PayloadCode.CodedBits(rate, PayloadBytes)];
        int accepted = 0;
        for (int attempt = 0; attempt < TriesInABatch; attempt++)
        {
            FillWithGarbage(soft, random);
            if (decoder.Try(soft, PayloadBytes) != null)
                accepted++;
        }

        return new Batch(decoder.CrcPasses, accepted);
    }

    /// <summary>Erasing up to two thirds of the bits makes it easiest for a codeword to fit the rest.</summary>
    private static void FillWithGarbage(float[] soft, Random random)
    {
        double erasedShare = random.NextDouble() * 2 / 3;
        double scale = MostCertain * random.NextDouble();
        for (int bit = 0; bit < soft.Length; bit++)
        {
            bool isErased = random.NextDouble() < erasedShare;
            soft[bit] = isErased ? 0 : (float)(scale * (2 * random.NextDouble() - 1));
        }
    }

    private sealed record Batch(long CrcPasses, int Accepted);
}
