using CsCheck;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Tests;

public class CodingTests
{
    [Theory]
    [InlineData(
        DataRate.DR8,
        32,
        "f5b165224a58b791df6af1d8",
        712,
        "19cbf746aa0b03de656ceec79109467efdd0aa92c0f7995a2f35e16251bcae7ca2a4b03de656a9dd7054d0f9f49f4c69"
            + "831c879e8df5a7c00cfd82a85d214c88b9fcfc54155ba01708ee128cf34249920e38592d1fa970c766"
    )]
    [InlineData(
        DataRate.DR9,
        156,
        "58baccb769d91573138ba759",
        413,
        "3d1f8559238b03de656abc9416c94fcba57468e2c0f7995a276525834061e97c715e38ebce9a6c2b313f01b31deeac4dce635b18"
    )]
    [InlineData(
        DataRate.DR11,
        505,
        "82a64d3827062be4b8764c33",
        413,
        "341e926da78b03de656e5a83a6cc0d8be0b949e2c0f7995b1ee0c9821342243caa16244220bee425553d7c09c2f03a87cfa12c58"
    )]
    [InlineData(
        DataRate.DR5,
        75,
        "a44cc05a6ebf0a25ad2e4a6a",
        712,
        "318cd166bfcb03de656ecef339d40c6f3458afe2c0f7995aa738cb550338dc1ea3f8b03de6568bde3ad9049bcfb1b876"
            + "4b12be0f41ec1bc5e1a6957005b29d5aeb260854583ebd80df360b1692aeec97c3f316472403f1f72b"
    )]
    public void FramesAreThoseOfSemtechsDriverBitForBit(
        DataRate rate,
        int sequence,
        string payload,
        int bitCount,
        string hex
    )
    {
        bool[] bits = FrameEncoder.Encode(rate, sequence, Convert.FromHexString(payload));
        Assert.Equal(bitCount, bits.Length);
        Assert.Equal(hex, Convert.ToHexStringLower([.. bits.Chunk(8).Select(ByteOf)]));
    }

    [Fact]
    public void APayloadOfAnyLengthSurvivesErasedFragmentsAndOnlyItsOwnLengthDecodes()
    {
        const int FragmentBits = PayloadCode.CodedBitsInAFragment;
        var cases = Gen.Select(Gen.OneOfConst(DataRate.DR8, DataRate.DR6), Gen.Byte.Array[24, 138], Gen.Int);
        Property.ForAll(cases, 150, test =>
        {
            (DataRate rate, byte[] bytes, int seed) = test;
            byte[] payload = [.. bytes.Take(PayloadCode.MaxBytes(rate))];
            float[] soft = SoftBits(rate, payload, certainty: 8);

            var random = new Random(seed);
            int fragments = soft.Length / FragmentBits;
            int erasures = fragments / (rate.IsFast() ? 12 : 3);
            for (int erasure = 0; erasure < erasures; erasure++)
                Array.Clear(soft, FragmentBits * random.Next(fragments), FragmentBits);

            var decoder = new PayloadDecoder(rate);
            Assert.Equal(payload, decoder.Try(soft, payload.Length)?.Bytes);
            Assert.Null(decoder.Try(soft, payload.Length - 1));
        });
    }

    [Fact]
    public void ARightCrcIsNotEnoughWithoutEvidence()
    {
        byte[] payload = [.. Enumerable.Range(1, 12).Select(value => (byte)value)];
        var decoder = new PayloadDecoder(DataRate.DR8);
        Assert.Null(decoder.Try(SoftBits(DataRate.DR8, payload, certainty: 0.4f), payload.Length));
        Assert.Equal(1, decoder.CrcPasses);
    }

    [Theory]
    [InlineData("40da1b012600070001aabbccdd", "26011bda", 7)]
    [InlineData("80da1b0126820001aaaabbccddee", "26011bda", 256)]
    [InlineData("60da1b012600070001aabbccdd", null, 0)]
    [InlineData("40da1b01260f070001aabbccdd", null, 0)]
    public void OnlyUplinksHaveAnAddressAndACounter(string payload, string? address, int counter) =>
        Assert.Equal(address == null ? null : (address, counter), PayloadWriter.Uplink(Convert.FromHexString(payload)));

    [Fact]
    public void RxpkWritesItsBase64WithoutEscapes()
    {
        var output = new StringWriter();
        var frame = new RecoveredFrame(new Alignment(0, 0, 0, 0), [0xFB, 0xEF, 0xFF], 8, 40, 10);
        new PayloadWriter(output, PayloadFormat.Rxpk, DataRate.DR8, 868.1e6, null).Write(frame);
        Assert.Contains("\"data\":\"++//\"", output.ToString());
    }

    private static byte ByteOf(bool[] bits) => (byte)bits.Select((bit, index) => bit ? 0x80 >> index : 0).Sum();

    private static float[] SoftBits(DataRate rate, byte[] payload, float certainty) =>
        Array.ConvertAll(PayloadCode.Encode(rate, payload), bit => bit ? certainty : -certainty);
}
