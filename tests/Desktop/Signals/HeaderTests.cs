using CsCheck;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

public class HeaderTests
{
    [Fact]
    public void AnyReplicaOfAnyHeaderDecodesThroughTwoWrongBitsButOnlyInItsOwnChannel()
    {
        var cases = Gen.Select(
            Gen.OneOfConst(DataRate.DR8, DataRate.DR11, DataRate.DR5),
            Gen.Int[0, 383],
            Gen.Enum<CodeRate>(),
            Gen.Int[1, 74],
            Gen.Int[0, 3],
            Gen.Int[0, 79].Array[2]
        );
        Property.ForAll(cases, 300, test =>
        {
            (DataRate channel, int sequence, CodeRate codeRate, int bytes, int toCome, int[] wrongBits) = test;
            var header = new Header(sequence, codeRate, bytes);
            bool[] coded = HeaderCode.CodedBitsAsSent(HeaderCode.Fields(channel, header, toCome));
            float[] soft = [.. coded.Select((bit, index) => bit != wrongBits.Contains(index) ? 4f : -4f)];

            Header? DecodeIn(DataRate rate)
            {
                var decoder = new HeaderDecoder(Layout.Of(rate));
                float[] sum = new float[soft.Length];
                decoder.AddAsLast(new Replica(default, soft), toCome, sum);
                return decoder.Decode(sum)?.Header;
            }

            Assert.Equal(header, DecodeIn(channel));
            Assert.NotEqual(header, DecodeIn(channel == DataRate.DR8 ? DataRate.DR5 : DataRate.DR8));
        });
    }

    [Fact]
    public void RandomBitsAreNoHeader()
    {
        var decoder = new HeaderDecoder(Layout.Of(DataRate.DR8));
        var random = new Random(1);
        float[] Garbage() => [.. Enumerable.Range(0, HeaderCode.CodedBits).Select(_ => 8 * random.NextSingle() - 4)];

        Assert.All(Enumerable.Range(0, 20_000), _ => Assert.Null(decoder.Decode(Garbage())));
    }

    [Fact]
    public void ReplicasThatAreEachTooDamagedDecodeTogether()
    {
        // Each replica keeps its sync word, and a quarter of its coded bits before or after that.
        var frame = new Transmission(DataRate.DR9, 10.3, 201, -17.6, -250, 1, Scene.Payload(20));
        var scene = new Scene(22, [frame]);
        int HeadersDecoded(Func<int, (int, int)> bitsToSpare)
        {
            Mixture recording = Mixture.Of(scene.Recording());
            Jammer.Cover(recording, frame, bitsToSpare);
            return scene.AssertAllRight(Scene.Recover(recording, Reception.Headers)).Count;
        }

        (int, int) early = (20, 76);
        (int, int) late = (40, 96);
        Assert.Equal(0, HeadersDecoded(header => header == -1 ? early : default));
        Assert.Equal(0, HeadersDecoded(header => header == -1 ? default : late));
        Assert.Equal(1, HeadersDecoded(header => header == -1 ? early : late));
    }

    [Fact]
    public void ACleanFrameOfTwoFragmentsKeepsNearlyAllOfItsMargin()
    {
        // Five bytes at 2/3 have 93 coded bits, of which 53 are to spare.
        Transmission[] sent =
        [
            .. from number in Enumerable.Range(0, 12)
            select new Transmission(
                DataRate.DR9,
                6.2 + 3 * number,
                31 * number,
                2.4,
                -200,
                1,
                Scene.Payload(5, number)
            ),
        ];
        List<RecoveredFrame> found = new Scene(45, sent) { SnrDb = 25 }.Recover();

        Assert.Equal(sent.Length, found.Count);
        Assert.All(found, frame => Assert.InRange(frame.Margin, 48, 53));
    }

    [Fact]
    public void TwoDevicesThatSendTheSameByteAtOnceAreBothHeard()
    {
        var one = new Transmission(DataRate.DR8, 9.1, 10, 2, 0, 1, [0x2A]);
        var scene = new Scene(14, [one, one with { Start = 9.4, Sequence = 200 }]);
        Assert.Equal([10, 200], scene.Recover().Select(frame => frame.Place.Sequence));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ShortFramesKeepTheirOwnSequenceWithTheirHeadersBitsOrWithTheirEnergyAlone(bool headersDecode)
    {
        // Of 384 sequences, many share three fragments with another that lies some hop positions away.
        Transmission[] sent =
        [
            .. from number in Enumerable.Range(0, 12)
            select new Transmission(DataRate.DR9, 8.2 + 9 * number, 31 * number, 2.4, 0, 1, Scene.Payload(8, number)),
        ];
        var scene = new Scene(115, sent);
        Mixture recording = Mixture.Of(scene.Recording());
        foreach (Transmission frame in headersDecode ? [] : sent)
            Jammer.Cover(recording, frame);

        List<RecoveredFrame> found = scene.AssertAllRight(Scene.Recover(recording));
        Assert.Equal(sent.Length, found.Count(frame => frame.HasHeader == headersDecode));
    }
}
