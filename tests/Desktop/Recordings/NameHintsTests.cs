namespace OnboardDecoder.Tests;

public class NameHintsTests
{
    [Theory]
    [InlineData("gqrx_20260101_120000_868100000_2400000_fc.raw", 868.1e6, 2.4e6)]
    [InlineData("passes/roof-gqrx_20260101_120000_868100000_250000_fc (1).raw.gz", 868.1e6, 250e3)]
    [InlineData("g001_868.1M_250k.cu8", 868.1e6, 250e3)]
    [InlineData("g1234_915M_1024k.cs16.gz", 915e6, 1024e3)]
    [InlineData("beacon_868.138M_2048.5k.cu8", 868.138e6, 2048.5e3)]
    [InlineData("SDRSharp_20260101_120000Z_868100000Hz_IQ.wav", 868.1e6, null)]
    [InlineData("SDRSharp_20260101_120000Z_868100kHz_IQ.wav", 868.1e6, null)]
    [InlineData("HDSDR_20260101_120000Z_868100kHz_RF.wav", 868.1e6, null)]
    [InlineData("baseband_2400100000Hz_12-00-00_01-01-2026.wav", 2400.1e6, null)]
    public void AProgramsPatternGivesTheTuningAndTheRate(string name, double centreHertz, double? sampleRate)
    {
        NameHints hints = NameHints.Of(name);

        Assert.Equal((centreHertz, sampleRate), (hints.CentreHertz, hints.SampleRate));
    }

    [Theory]
    [InlineData("pass_868100000_250000.cu8")]
    [InlineData("first_250k.cu8")]
    [InlineData("mast_100m_250k.cu8")]
    [InlineData("run_10M_250k.cu8")]
    [InlineData("run_100M_5k.cu8")]
    [InlineData("dump_512M_250kB.cu8")]
    [InlineData("g001_868,100M_250k.cu8")]
    [InlineData("channel_868130000Hz.wav")]
    [InlineData("baseband_0Hz_12-00-00_01-01-2026.wav")]
    [InlineData("audio_868100000Hz_12-00-00_01-01-2026.wav")]
    [InlineData("SDRSharp_20260101_120000Z_868100000Hz_AF.wav")]
    [InlineData("gqrx_20260101_120000_868100000.wav")]
    [InlineData("g001_868.1M_250k/recording.cu8")]
    public void ANameThatOnlyHoldsNumbersSaysNothing(string name) => Assert.Null(NameHints.Of(name));
}
