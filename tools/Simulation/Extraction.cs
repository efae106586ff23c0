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
        int[,] framesInCell = new int[pass.Matrix.Slots, pass.Matrix.Columns];
        foreach (Frame frame in pass.Truth)
        {
            for (int fragment = 0; fragment < frame.Fragments; fragment++)
                framesInCell[frame.Slot + fragment, hops.Column(frame, fragment)]++;
        }

        _sent = [.. pass.Truth.Select(frame => (frame, CleanFragments(frame, hops, framesInCell)))];
    }

    /// <summary>The share of the sent frames that were found, with enough clean fragments for the code rate.</summary>
    public double Share(Configuration configuration, IEnumerable<Frame> found)
    {
        HashSet<Frame> decodable = [];
        foreach ((Frame frame, int clean) in _sent)
        {
            if (clean >= ReceptionModel.CleanFragmentsNeeded(configuration, frame.Fragments))
                decodable.Add(frame);
        }

        decodable.IntersectWith(found.Select(frame => frame.Unrated));
        return _sent.Length == 0 ? 0 : (double)decodable.Count / _sent.Length;
    }

    private static int CleanFragments(Frame frame, HopMap hops, int[,] framesInCell)
    {
        int clean = 0;
        for (int fragment = 0; fragment < frame.Fragments; fragment++)
        {
            if (framesInCell[frame.Slot + fragment, hops.Column(frame, fragment)] == 1)
                clean++;
        }

        return clean;
    }
}
