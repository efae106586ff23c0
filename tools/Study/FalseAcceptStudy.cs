using OnboardDecoder.Firmware;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Study;

/// <summary>
/// How often the payload decoder takes random soft bits for a payload, as one frame is given more and more tries.
/// </summary>
internal static class FalseAcceptStudy
{
    private const int Batches = 40;
    private const int QuickBatches = 2;
    private const int TriesInABatch = 50_000;

    // Garbage fits the shortest payloads most easily.
    private const int MostPayloadBytes = 12;

    private static readonly int[] TriesPerFrame = [1, 100, 10_000];

    public static void Run(Campaign campaign)
    {
        Kind[] kinds =
        [
            .. from hasHeader in (bool[])[false, true]
            from tries in campaign.IsQuick ? TriesPerFrame[^1..] : TriesPerFrame
            from batch in Enumerable.Range(0, campaign.IsQuick ? QuickBatches : Batches)
            select new Kind(hasHeader, tries),
        ];
        List<Batch> batches = campaign.Measure(kinds, TryGarbage);
        campaign.WriteCsv(
            "false-accepts.csv",
            "tries,passed_crc,accepted,header,tries_per_frame,bound",
            batches.GroupBy(batch => batch.Kind).Select(CsvRow)
        );
    }

    /// <summary>
    /// The bound is the most that may be expected to pass: twice the first try's chance for each frame.
    /// </summary>
    private static string CsvRow(IGrouping<Kind, Batch> batches)
    {
        Kind kind = batches.Key;
        int tries = batches.Count() * TriesInABatch;
        long crcPasses = batches.Sum(batch => batch.CrcPasses);
        int accepted = batches.Sum(batch => batch.Accepted);
        double bound = 2 * Math.Pow(2, -kind.FirstMargin) * tries / kind.TriesPerFrame;
        string header = kind.HasHeader ? "true" : "false";
        return $"{tries},{crcPasses},{accepted},{header},{kind.TriesPerFrame},{bound:G2}";
    }

    /// <summary>Every try sees fresh garbage, which is the worst that cancellation could do.</summary>
    private static Batch TryGarbage(Kind kind, Random random)
    {
        var decoder = new PayloadDecoder(DataRate.DR8);
        int accepted = 0;
        for (int attempt = 0; attempt < TriesInABatch; attempt++)
        {
            CodeRate codeRate = CodeRates.All[random.Next(CodeRates.All.Count)];
            int bytes = random.Next(1, MostPayloadBytes + 1);
            var soft = new SoftBits(Garbage(PayloadCode.CodedBits(codeRate, bytes), random));
            double margin = PayloadDecoder.MarginOfTry(kind.FirstMargin, nth: attempt % kind.TriesPerFrame + 1);
            if (decoder.Try(soft, codeRate, bytes, margin) != null)
                accepted++;
        }

        return new Batch(kind, decoder.CrcPasses, accepted);
    }

    /// <summary>Erasing up to two thirds of the bits makes it easiest for a codeword to fit the rest.</summary>
    private static float[] Garbage(int bits, Random random)
    {
        float[] soft = new float[bits];
        double erasedShare = random.NextDouble() * 2 / 3;
        double scale = HopSymbols.MostCertain * random.NextDouble();
        for (int bit = 0; bit < soft.Length; bit++)
        {
            bool isErased = random.NextDouble() < erasedShare;
            soft[bit] = isErased ? 0 : (float)(scale * (2 * random.NextDouble() - 1));
        }

        return soft;
    }

    private sealed record Kind(bool HasHeader, int TriesPerFrame)
    {
        public int FirstMargin => HasHeader ? PayloadDecoder.RequiredMarginAfterHeader : PayloadDecoder.RequiredMargin;
    }

    private sealed record Batch(Kind Kind, long CrcPasses, int Accepted);
}
