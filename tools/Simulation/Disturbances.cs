using OnboardDecoder.Ground;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Simulation;

/// <summary>What the band's other users and the receiver itself do to a recording.</summary>
/// <param name="noiseDeviation">That of I, and of Q. Every strength here is in dB over that noise.</param>
internal sealed class Disturbances(HeldRecording recording, double noiseDeviation, Random random)
{
    private const double LoRaHertz = 125_000;
    private const double DopplerHertz = 20_000;

    private int Samples => recording.I.Length;

    private double Seconds => Samples / recording.SampleRate;

    /// <param name="snrDb">In one column.</param>
    public void AddCarrier(double hertz, double snrDb) =>
        AddTone(0, Samples, AmplitudeOf(snrDb, Units.ColumnHertz), _ => hertz, _ => 1);

    /// <summary>Packets of 125 kHz, with spreading factors 7 to 11, that take up a share of the time.</summary>
    /// <param name="isAnywhere">Whether they lie all over the band, and not within Doppler of its centre.</param>
    public void AddLoRa(double shareOfTime, double weakestDb, double strongestDb, bool isAnywhere = false)
    {
        const int FewestSymbols = 30;
        const int MostSymbols = 55;
        for (double samplesLeft = shareOfTime * Samples; samplesLeft > 0; )
        {
            int chips = 1 << random.Next(7, 12);
            double samplesPerSymbol = chips * recording.SampleRate / LoRaHertz;
            double[] symbols = Draw(random.Next(FewestSymbols, MostSymbols), random.NextDouble);
            double shift = isAnywhere ? AnyCentreFor(LoRaHertz) : Between(-DopplerHertz, DopplerHertz);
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

    /// <summary>Packets of FSK at the usual rates of meters and sensors, all over the band.</summary>
    public void AddFsk(double perSecond, double weakestDb, double strongestDb)
    {
        const int PacketBits = 400;
        double[] bitRates = [600, 1200, 2400, 4800, 9600, 38_400, 50_000];
        double[] indices = [0.5, 1, 2];
        for (int packet = 0; packet < perSecond * Seconds; packet++)
        {
            double bitRate = bitRates[random.Next(bitRates.Length)];
            double index = indices[random.Next(indices.Length)];
            AddFskPacket(RandomBits(PacketBits), bitRate, index, Between(weakestDb, strongestDb));
        }
    }

    /// <summary>
    /// FSK at LR-FHSS's own rate and deviation, all over the band. Each packet has a true sync word where a header has
    /// it, and random bits before and after.
    /// </summary>
    public void AddFalseHeaders(double perSecond, double weakestDb, double strongestDb)
    {
        const int BitsAfterSyncWord = 140;
        const double IndexOfGmsk = 0.5;
        for (int packet = 0; packet < perSecond * Seconds; packet++)
        {
            bool[] syncWord = HeaderCode.SyncBits(packet % 2 == 0 ? SyncWords.LoRaWan : SyncWords.RadioLib);
            bool[] bits = [.. RandomBits(HeaderCode.SyncWordAt), .. syncWord, .. RandomBits(BitsAfterSyncWord)];
            AddFskPacket(bits, Units.BitsPerSecond, IndexOfGmsk, Between(weakestDb, strongestDb));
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

    private bool[] RandomBits(int count) => random.GetItems([false, true], count);

    /// <summary>Any frequency at which a signal of this width lies wholly in the recording.</summary>
    private double AnyCentreFor(double widthHertz) => Between(-0.5, 0.5) * (recording.SampleRate - widthHertz);

    /// <param name="index">The modulation index: the distance between the two tones, over the bit rate.</param>
    /// <param name="snrDb">In a band as wide as the bit rate.</param>
    private void AddFskPacket(bool[] bits, double bitRate, double index, double snrDb)
    {
        double samplesPerBit = recording.SampleRate / bitRate;
        double deviationHertz = index * bitRate / 2;
        double centre = AnyCentreFor(2 * deviationHertz + bitRate);
        double Tone(int sample) => centre + (bits[(int)(sample / samplesPerBit)] ? deviationHertz : -deviationHertz);

        AddTone(random.Next(Samples), (int)(bits.Length * samplesPerBit), AmplitudeOf(snrDb, bitRate), Tone, _ => 1);
    }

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
