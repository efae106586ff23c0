using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;
using OnboardDecoder.Simulation;
using OnboardDecoder.VirtualBoard;

namespace OnboardDecoder.Study;

/// <summary>Whether the frames that decode calls decodable in real air are those whose payloads decode.</summary>
internal static class DecodableStudy
{
    private const int Slots = 200;
    private const int QuickSlots = 50;
    private const int Runs = 2;

    private static readonly int[] FramesPerSlot = [1, 2, 3];

    public static void Run(Campaign campaign, DataRate[] rates, double snrDb)
    {
        int slots = campaign.IsQuick ? QuickSlots : Slots;
        AirTraffic[] passes =
        [
            .. from rate in rates
            from load in campaign.IsQuick ? FramesPerSlot[..1] : FramesPerSlot
            from run in Enumerable.Range(0, campaign.IsQuick ? 1 : Runs)
            select new AirTraffic(rate, slots, load * slots),
        ];
        List<Attempt> attempts = campaign.Run(passes, (traffic, random) => TryEachFrame(traffic, snrDb, random));

        IEnumerable<string> rows = attempts.GroupBy(attempt => attempt.Kind).Select(CsvRow).Order();
        campaign.WriteCsv("decodable.csv", "data_rate,frames_per_slot,decodable,found,recovered", rows);
    }

    /// <summary>Finds frames in synthetic IQ as decode would, rates them, and tries to demodulate each.</summary>
    private static List<Attempt> TryEachFrame(AirTraffic traffic, double snrDb, Random random)
    {
        var placement = new ChannelPlacement(traffic.Rate, ChannelPlacement.DopplerGuard);
        var recording = new IqSynthesiser(traffic, traffic.Draw(random), placement.WorkingRate, snrDb, random);
        DecoderSettings settings = DecoderSettings.ForAir(traffic.Rate);
        settings.Guard = placement.Guard;
        var baseband = new Baseband(recording, placement, Channeliser.SlotsToRemember(traffic.Slots));
        var dehopper = new Dehopper(WholeRecording(baseband, traffic.Slots), settings);
        CodeRate[] codeRates = [CodeRates.Of(traffic.Rate)];
        var receiver = new HeaderlessReceiver(dehopper, new PayloadDecoder(traffic.Rate), codeRates, settings.MaxDrift);

        List<Attempt> attempts = [];
        HashSet<Frame> recovered = [];
        void Record(Frame rated)
        {
            var kind = new Kind(traffic.Rate, traffic.Frames / traffic.Slots, rated.Decodable == true);
            attempts.Add(new Attempt(kind, recovered.Contains(rated.Unrated)));
        }

        var rater = new AirRater(settings, known: [], Record);
        void Receive(Frame found)
        {
            if (receiver.Receive(found) != null)
                recovered.Add(found.Unrated);
            rater.Add(found);
        }

        new Replay(settings).Run([new FlagDetector(baseband)], Receive);
        rater.Finish();
        return attempts;
    }

    private static SubbandWindow WholeRecording(Baseband baseband, int slots)
    {
        var window = new SubbandWindow(new SubbandPlan(baseband.Placement), slots);
        var channeliser = new Channeliser(baseband, window, slots);
        channeliser.Read();
        channeliser.Split();
        return window;
    }

    private static string CsvRow(IGrouping<Kind, Attempt> attempts)
    {
        Kind kind = attempts.Key;
        string decodable = kind.IsDecodable ? "true" : "false";
        int recovered = attempts.Count(attempt => attempt.IsRecovered);
        return $"{kind.Rate},{kind.FramesPerSlot},{decodable},{attempts.Count()},{recovered}";
    }

    private sealed record Kind(DataRate Rate, int FramesPerSlot, bool IsDecodable);

    private sealed record Attempt(Kind Kind, bool IsRecovered);
}
