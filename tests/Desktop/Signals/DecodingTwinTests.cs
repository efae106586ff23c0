using System.Numerics;
using CsCheck;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

/// <summary>Holds the receiver's vector code against plain arithmetic, and its checks against their promises.</summary>
public class DecodingTwinTests
{
    [Fact]
    public void TheVectorViterbiEqualsThePlainOne() =>
        Property.ForAll(Gen.Select(Gen.Int[1, 189], Gen.OneOfConst(1, 8, 240), Gen.Int), 60, test =>
        {
            (int bytes, int largest, int seed) = test;
            var random = new Random(seed);
            int outputs = PayloadCode.OutputsPerBit * PayloadCode.InputBits(bytes);

            // Half of the cases use only the two extremes, which drive the scores furthest apart.
            short Draw() =>
                (short)(seed % 2 == 0 ? random.Next(-largest, largest + 1) : largest * (2 * random.Next(2) - 1));
            short[] soft = [.. Enumerable.Range(0, outputs).Select(_ => Draw())];
            Assert.Equal(PlainViterbi(soft), CodingSteps.Bits(Viterbi.Decode(soft)));
        });

    [Fact]
    public void TheLikelihoodOfAllInputsIsTheSumOverEach()
    {
        var random = new Random(1);
        float[] soft = [.. Enumerable.Range(0, 3 * (8 + 6)).Select(_ => 16 * random.NextSingle() - 8)];
        double LikelihoodOf(int input)
        {
            bool[] coded = CodingSteps.Convolve([.. CodingSteps.Bits([(byte)input]), .. new bool[6]], PayloadCode.Taps);
            return Math.Pow(2, Likelihood.AgainstACoin(coded, soft));
        }

        Assert.Equal(Math.Log2(Enumerable.Range(0, 256).Sum(LikelihoodOf)), Likelihood.OfAllInputs(soft), 0.001);
    }

    [Fact]
    public void AMillionTriesAreLessThanTwiceAsLikelyToPassGarbageAsOne()
    {
        double chance = Enumerable.Range(1, 1_000_000).Sum(nth => Math.Pow(2, -PayloadDecoder.MarginOfTry(30, nth)));
        Assert.InRange(chance / Math.Pow(2, -30), 1.99, 2);
    }

    [Fact]
    public void APayloadWithManyEqualRivalsIsRefusedDespiteItsCrcAndItsMargin()
    {
        // The outputs of 30 input bits in a row are all but erased. What is left of them points the right way.
        byte[] payload = Scene.Payload(40);
        bool[] coded = PayloadCode.Encode(CodeRate.OneThird, payload);
        int[] places = PayloadCode.Places(CodeRate.OneThird, payload.Length);
        float[] SoftBits(float inTheHole) =>
            [.. coded.Select((bit, index) => (bit ? 1 : -1) * (places[index] is >= 300 and < 390 ? inTheHole : 8))];

        var decoder = new PayloadDecoder(DataRate.DR8);
        Assert.Null(decoder.Try(SoftBits(inTheHole: 0.125f), payload.Length));
        Assert.Equal(1, decoder.CrcPasses);
        Assert.Equal(payload, decoder.Try(SoftBits(inTheHole: 2), payload.Length).Bytes);
    }

    [Fact]
    public void FilteringAndMovingASignalEqualTheirDefinitions() =>
        Property.ForAll(Gen.Select(Gen.Int[1, 300], Gen.Double[-900, 900], Gen.Int), 50, test =>
        {
            (int length, double hertz, int seed) = test;
            var random = new Random(seed);
            var signal = new Signal(length);
            for (int index = 0; index < length; index++)
                signal[index] = new Complex(random.NextDouble(), random.NextDouble());

            Signal filtered = signal.Filtered(new TunedFilter(Filters.Matched, hertz));
            Signal moved = signal.Moved(centre: 7.5, hertz, drift: -500, turns: 3.3);
            for (int index = 0; index < length; index++)
            {
                Complex sum = 0;
                for (int other = Math.Max(0, index - 3); other <= Math.Min(index + 3, length - 1); other++)
                {
                    sum +=
                        Filters.Matched[other - index + 3]
                        * signal[other]
                        * Vectors.Turn(hertz * (index - other) / Signal.SampleRate);
                }

                Assert.InRange((filtered[index] - sum).Magnitude, 0, 1e-5);

                double seconds = (index - 7.5) / Signal.SampleRate;
                Complex turned = signal[index] * Vectors.Turn(3.3 + hertz * seconds - 250 * seconds * seconds);
                Assert.InRange((moved[index] - turned).Magnitude, 0, 5e-4);
            }
        });

    /// <summary>Of two equal ways into a state, it keeps the one whose oldest bit is 0.</summary>
    private static bool[] PlainViterbi(short[] soft)
    {
        int steps = soft.Length / 3;
        long[] scores = [0, .. Enumerable.Repeat(long.MinValue / 2, 63)];
        int[,] cameFrom = new int[steps, 64];
        for (int step = 0; step < steps; step++)
        {
            long[] next = new long[64];
            for (int state = 0; state < 64; state++)
            {
                long Via(int register)
                {
                    long score = scores[register >> 1];
                    for (int output = 0; output < 3; output++)
                    {
                        score +=
                            soft[3 * step + output]
                            * (CodingSteps.Parity(register & PayloadCode.Taps[output]) ? 1 : -1);
                    }

                    return score;
                }

                int register = Via(state + 64) > Via(state) ? state + 64 : state;
                next[state] = Via(register);
                cameFrom[step, state] = register >> 1;
            }

            scores = next;
        }

        bool[] inputs = new bool[steps];
        int last = 0;
        for (int step = steps - 1; step >= 0; step--)
        {
            inputs[step] = last % 2 == 1;
            last = cameFrom[step, last];
        }

        return inputs[..^6];
    }
}
