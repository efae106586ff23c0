using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Harness;

/// <summary>The part of simulate that sets its transmitters' width, grid, hopping, sync word and channel.</summary>
internal sealed partial class TransmitterOptions(Verb verb)
{
    private const double FarthestHertz = IqFile.MaxSampleRate / 2;

    private readonly Option<int[]?> _widths = ListOption.OfNames(
        verb,
        "--width",
        "With --iq: each frame draws its channel's width in kHz from these, in place of its data rate's.",
        Layout.Widths,
        kilohertz => $"{kilohertz}"
    );

    private readonly Option<int[]?> _grids = ListOption.OfNames(
        verb,
        "--grid",
        "With --iq: kHz between hop positions. The default is the data rate's, and 25.4 needs a width of "
            + $"{Layout.LeastKilohertzOfWideGrid} or more.",
        [Layout.NarrowGrids, Layout.WideGrids],
        GridName
    );

    private readonly Option<bool[]?> _hopping = ListOption.OfNames(
        verb,
        "--hopping",
        "With --iq: whether frames hop. The default is on.",
        [true, false],
        isHopping => isHopping ? "on" : "off"
    );

    private readonly Option<uint[]?> _syncWords = ListOption.Declare<uint>(
        verb,
        "--sync-word",
        "HEX|LIST",
        $"With --iq: the headers' sync word, or a list to draw from. The default is LoRaWAN's {SyncWords.LoRaWan:X8}; "
            + $"RadioLib's is {SyncWords.RadioLib:X8}.",
        "8 hexadecimal digits, or a list of such words",
        word => SyncWords.TryParse(word, out uint syncWord) ? [syncWord] : []
    );

    private readonly Option<double[]?> _channelOffsets = ListOption.Declare(
        verb,
        "--channel-offset",
        "N|LIST",
        "With --iq: Hz from the recording's centre up to the channel's, or a list of channels to draw from. "
            + $"({-FarthestHertz:N0} to {FarthestHertz:N0})",
        $"a number from {-FarthestHertz:N0} to {FarthestHertz:N0}, or a list of such numbers",
        ParseHertz
    );

    public Option[] All => [_widths, _grids, _hopping, _syncWords, _channelOffsets];

    public bool GivesWidths(ParseResult parsed) => ListOption.Read(parsed, _widths) != null;

    /// <summary>Hz from the recording's centre up to that of the first channel.</summary>
    public double FirstChannelOffset(ParseResult parsed) => ListOption.Read(parsed, _channelOffsets)?[0] ?? 0;

    /// <summary>Returns null if all frames are to be LoRaWAN's, in one channel.</summary>
    public RadioChoices? Read(ParseResult parsed, DataRate rate)
    {
        List<Layout> layouts = ReadLayouts(parsed, Layout.Of(rate));
        uint[] syncWords = ListOption.Read(parsed, _syncWords) ?? [SyncWords.LoRaWan];
        double[] offsets = ListOption.Read(parsed, _channelOffsets) ?? [0];
        if (layouts.SequenceEqual([Layout.Of(rate)]) && syncWords is [SyncWords.LoRaWan] && offsets.Length == 1)
            return null;

        return new RadioChoices(layouts)
        {
            SyncWords = syncWords,
            ChannelsHertz = Array.ConvertAll(offsets, offset => offset - offsets[0]),
        };
    }

    private static string GridName(int grids) => $"{new Layout(WidthCode: 0, grids).GridHertz / 1000:F1}";

    private static double[] ParseHertz(string word)
    {
        bool isNumber = double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double hertz);
        return isNumber && Math.Abs(hertz) <= FarthestHertz && !GroupOfThousands().IsMatch(word) ? [hertz] : [];
    }

    /// <summary>The end of "60,000", which would otherwise pass for a second channel.</summary>
    [GeneratedRegex(@"^0\d\d$")]
    private static partial Regex GroupOfThousands();

    /// <summary>Every combination of the given values that a radio can send.</summary>
    private List<Layout> ReadLayouts(ParseResult parsed, Layout usual)
    {
        int[] widths = ListOption.Read(parsed, _widths) ?? [usual.Kilohertz];
        int[] grids = ListOption.Read(parsed, _grids) ?? [usual.Grids];
        bool[] hopping = ListOption.Read(parsed, _hopping) ?? [usual.IsHopping];
        List<Layout> layouts =
        [
            .. Layout.All.Where(layout =>
                widths.Contains(layout.Kilohertz) && grids.Contains(layout.Grids) && hopping.Contains(layout.IsHopping)
            ),
        ];

        bool isAnyWidth = widths.Length == Layout.Widths.Count;
        int[] unsent = [.. widths.Except(layouts.Select(layout => layout.Kilohertz))];
        if (unsent.Length > 0 && !isAnyWidth)
        {
            throw new InputException(
                $"No radio sends a width of {unsent[0]} kHz on the grid of {GridName(Layout.WideGrids)} kHz. "
                    + $"Give a --width of {Layout.LeastKilohertzOfWideGrid} or more, "
                    + $"or --grid {GridName(Layout.NarrowGrids)}."
            );
        }

        return layouts;
    }
}
