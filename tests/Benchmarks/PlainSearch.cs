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
        _busy = Table(pass.Matrix.Slots, hops.Columns, (slot, column) => pass.Matrix[slot, column]);
        _columns = Table(hops.Sequences, pass.Settings.Fragments, (sequence, hop) => hops.Column(sequence, hop));
        _found = new int[hops.Sequences * hops.Grids];
    }

    public int Starts => _busy.Length - Fragments + 1;

    private int Fragments => _columns[0].Length;

    public List<Frame> Run(bool earlyExit)
    {
        List<Frame> frames = [];
        for (int start = 0; start < Starts; start++)
        {
            int count = earlyExit
                ? Algorithm1.WithEarlyExit(_busy, start, _columns, _grids, _found)
                : Algorithm1.AsPrinted(_busy, start, _columns, _grids, _found);
            for (int index = 0; index < count; index++)
            {
                (int sequence, int grid) = Math.DivRem(_found[index], _grids);
                frames.Add(new Frame(start, sequence, grid, Fragments));
            }
        }

        return frames;
    }

    private static T[][] Table<T>(int rows, int columns, Func<int, int, T> cell)
    {
        var table = new T[rows][];
        for (int row = 0; row < rows; row++)
        {
            table[row] = new T[columns];
            for (int column = 0; column < columns; column++)
                table[row][column] = cell(row, column);
        }

        return table;
    }
}
