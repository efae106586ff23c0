using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Signals;

/// <summary>
/// Runs the firmware on a window's flags, as often as it takes to find frames of the given code rates.
/// </summary>
internal sealed class FirmwareDetector
{
    private readonly List<DecoderSettings> _passes;

    public FirmwareDetector(DecoderSettings settings, IReadOnlyList<CodeRate> codeRates)
    {
        // A data rate matters to the detector only by its headers. The slow one has three, and any other frame that
        // it can find has two or more.
        DecoderSettings usual = Copy(settings);
        bool hasSlowRate = codeRates.Contains(CodeRate.OneThird);
        bool hasOthers = codeRates.Any(codeRate => codeRate != CodeRate.OneThird);
        DataRate slow = CodeRate.OneThird.DataRateIn(settings.DataRate)!.Value;
        usual.DataRate = hasSlowRate ? slow : slow.FastPartner();
        usual.HearsBothRates = hasSlowRate && hasOthers && slow.FastPartner() != slow;

        // Without its headers, a very short frame has too few cells to be told from chance. So the pass that weighs
        // them is always run.
        usual.IgnoreHeaders = false;
        _passes = [usual];

        // Outside LoRaWAN a frame may have a single header, and is then found by its fragments alone.
        if (settings.IgnoreHeaders || !codeRates.All(CodeRates.IsLoRaWan))
        {
            DecoderSettings withoutHeaders = Copy(usual);
            withoutHeaders.IgnoreHeaders = true;
            _passes.Insert(settings.IgnoreHeaders ? 0 : 1, withoutHeaders);
        }
    }

    /// <inheritdoc cref="HopDetector"/>
    public List<Frame> Detect(IRowSource flags)
    {
        FlagMatrix matrix = FlagMatrix.Load(flags);
        return [.. _passes.SelectMany(settings => Replay.Decode(settings, matrix))];
    }

    private static DecoderSettings Copy(DecoderSettings settings)
    {
        ushort[] words = new ushort[DecoderSettings.Words];
        settings.Write(words, 0);
        var copy = new DecoderSettings();
        copy.Read(words, 0);
        return copy;
    }
}
