using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;
using OnboardDecoder.Reference;
using OnboardDecoder.Simulation;

namespace OnboardDecoder.Benchmarks;

/// <summary>A pass in the plain arrays that <see cref="Algorithm1"/> takes.</summary>
public sealed class PlainSearch
{
    private readonly bool[][] _busy;
    private readonly int[][] _columns;
    private readonly int[] _found;
    private readonly int _grids;

    public PlainSearch(Pass pass)
    {
        var hops = new HopMap(pass.Settings);
        _grids = hops.Grids;
        _busy =
        [
            .. Enumerable
                .Range(0, pass.Matrix.Slots)
                .Select(slot =>
                    Enumerable.Range(0, hops.Columns).Select(column => pass.Matrix[slot, column]).ToArray()
                ),
        ];
        _columns =
        [
            .. Enumerable
                .Range(0, hops.Sequences)
                .Select(sequence =>
                    Enumerable.Range(0, pass.Settings.Fragments).Select(k => hops.Column(sequence, k)).ToArray()
                ),
        ];
        _found = new int[hops.Sequences * hops.Grids];
    }

    public int Starts => _busy.Length - _columns[0].Length + 1;

    public List<Frame> Run(bool earlyExit)
    {
        List<Frame> frames = [];
        for (int start = 0; start < Starts; start++)
        {
            int count = earlyExit
                ? Algorithm1.WithEarlyExit(_busy, start, _columns, _grids, _found)
                : Algorithm1.AsPrinted(_busy, start, _columns, _grids, _found);
            for (int index = 0; index < count; index++)
                frames.Add(new Frame(start, _found[index] / _grids, _found[index] % _grids, _columns[0].Length));
        }

        return frames;
    }
}
