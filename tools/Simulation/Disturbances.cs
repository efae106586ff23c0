using OnboardDecoder.Ground;

namespace OnboardDecoder.Simulation;

/// <summary>What the band's other users and the receiver itself do to a recording.</summary>
/// <param name="noiseDeviation">That of I, and of Q. Every strength here is in dB over that noise.</param>
internal sealed class Disturbances(HeldRecording recording, double noiseDeviation, Random random)
{
    private const double LoRaHertz = 125_000;
    private const double DopplerHertz = 20_000;

    private int Samples => recording.I.Length;

    /// <param name="snrDb">In one column.</param>
    public void AddCarrier(double hertz, double snrDb) =>
        AddTone(0, Samples, AmplitudeOf(snrDb, Units.ColumnHertz), _ => hertz, _ => 1);

    /// <summary>Packets of 125 kHz, with spreading factors 7 to 11, that take up a share of the time.</summary>
    public void AddLoRa(double shareOfTime, double weakestDb, double strongestDb)
    {
        const int FewestSymbols = 30;
        const int MostSymbols = 55;
        for (double samplesLeft = shareOfTime * Samples; samplesLeft > 0; )
        {
            int chips = 1 << random.Next(7, 12);
            double samplesPerSymbol = chips * recording.SampleRate / LoRaHertz;
            double[] symbols = Draw(random.Next(FewestSymbols, MostSymbols), random.NextDouble);
            double shift = Between(-DopplerHertz, DopplerHertz);
            double Chirp(int sample)
            {
                double symbol = sample / samplesPerSymbol;
                double shareOfBand = (symbol + symbols[(int)symbol]) % 1;
                return shift + (shareOfBand - 0.5) * LoRaHertz;
            }

            int length = (int)(symbols.Length * samplesPerSymbol);
            double amplitude = AmplitudeOf(Between(weakestDb, strongestDb), LoRaHertz);
            AddTone(random.Next(Samples), length, amplitude, Chirp, _ => 1);
            samplesLeft -= length;
        }
    }

    /// <summary>Two seconds each of BPSK at 100 bit/s, as Sigfox sends.</summary>
    public void AddNarrowBursts(double perSecond, double weakestDb, double strongestDb)
    {
        const int Bits = 200;
        const double BitsPerSecond = 100;
        const double HalfBandHertz = 90_000;
        const double MostDrift = 300;
        double samplesPerBit = recording.SampleRate / BitsPerSecond;
        for (int burst = 0; burst < perSecond * Samples / recording.SampleRate; burst++)
        {
            double[] signs = Draw(Bits + 1, () => 2 * random.Next(2) - 1);
            double hertz = Between(-HalfBandHertz, HalfBandHertz);
            double fallPerSample = Between(0, MostDrift) / recording.SampleRate;
            double Swing(int sample)
            {
                double bit = sample / samplesPerBit;
                return double.Lerp(signs[(int)bit], signs[(int)bit + 1], bit % 1);
            }

            double amplitude = AmplitudeOf(Between(weakestDb, strongestDb), Units.ColumnHertz);
            int length = (int)(Bits * samplesPerBit);
            AddTone(random.Next(Samples), length, amplitude, sample => hertz - fallPerSample * sample, Swing);
        }
    }

    /// <summary>An automatic gain control, which chooses between 0, -6 and -12 dB every two seconds.</summary>
    public void StepTheGain()
    {
        float[] gains = [1, 0.5f, 0.25f];
        int samplesPerStep = (int)(2 * recording.SampleRate);
        float gain = 1;
        for (int sample = 0; sample < Samples; sample++)
        {
            if (sample % samplesPerStep == 0)
                gain = gains[random.Next(gains.Length)];
            recording.I[sample] *= gain;
            recording.Q[sample] *= gain;
        }
    }

    private static double[] Draw(int count, Func<double> next) => [.. Enumerable.Range(0, count).Select(_ => next())];

    private double Between(double least, double most) => double.Lerp(least, most, random.NextDouble());

    private double AmplitudeOf(double snrDb, double widthHertz) =>
        noiseDeviation * Math.Sqrt(2 * Math.Pow(10, snrDb / 10) * widthHertz / recording.SampleRate);

    private void AddTone(int first, int length, double amplitude, Func<int, double> hertzAt, Func<int, double> swingAt)
    {
        double turns = 0;
        for (int sample = 0; sample < length && first + sample < Samples; sample++)
        {
            turns = (turns + hertzAt(sample) / recording.SampleRate) % 1;
            (double sine, double cosine) = double.SinCosPi(2 * turns);
            double swing = amplitude * swingAt(sample);
            recording.I[first + sample] += (float)(swing * cosine);
            recording.Q[first + sample] += (float)(swing * sine);
        }
    }
}
