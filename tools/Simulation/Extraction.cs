using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Simulation;

/// <summary>How many fragments of each sent frame escaped a collision, in a slotted pass.</summary>
public sealed class Extraction
{
    private readonly (Frame Frame, int Clean)[] _sent;

    public Extraction(Pass pass)
    {
        var hops = new HopMap(pass.Settings);
        int[,] load = new int[pass.Matrix.Slots, pass.Matrix.Columns];
        foreach (Frame frame in pass.Truth)
        {
            for (int fragment = 0; fragment < frame.Fragments; fragment++)
                load[frame.Slot + fragment, hops.Column(frame, fragment)]++;
        }

        _sent =
        [
            .. pass.Truth.Select(frame =>
                (
                    frame,
                    Enumerable.Range(0, frame.Fragments).Count(k => load[frame.Slot + k, hops.Column(frame, k)] == 1)
                )
            ),
        ];
    }

    /// <summary>The share of the sent frames that were found, and have enough clean fragments for the code rate.</summary>
    public double Share(Configuration configuration, IEnumerable<Frame> found)
    {
        HashSet<Frame> decodable =
        [
            .. _sent
                .Where(sent => sent.Clean >= ReceptionModel.CleanFragmentsNeeded(configuration, sent.Frame.Fragments))
                .Select(sent => sent.Frame),
        ];
        return decodable.Count == 0 ? 0 : (double)found.Count(frame => decodable.Remove(frame.Unrated)) / _sent.Length;
    }
}
