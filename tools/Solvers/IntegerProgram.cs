using Google.OrTools.Sat;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Solvers;

/// <summary>
/// The paper's integer program: minimise the sum of y, where y must be 1 for a frame whose P cells M are all busy.
/// As printed, P·y ≥ ΣM selects a frame when any one cell is busy. What it means is y ≥ ΣM − (P − 1) or, where m cells
/// may be free, (m + 1)·y ≥ ΣM − (P − 1 − m).
/// </summary>
public static class IntegerProgram
{
    // No constraint joins two variables, so solving the program in parts gives its optimum in bounded memory.
    private const int VariablesInAPart = 8192;

    // Ctrl+C belongs to the program that calls the solver.
    private const string SolverParameters = "num_workers:1 catch_sigint_signal:false";

    public static List<Frame> Solve(DecoderSettings settings, FlagMatrix matrix, Action<int>? onSlot = null)
    {
        var hops = new HopMap(settings);
        IEnumerable<Frame> possibleFrames =
            from slot in Enumerable.Range(0, Math.Max(0, matrix.Slots - settings.Fragments + 1))
            from sequence in Enumerable.Range(0, hops.Sequences)
            from grid in Enumerable.Range(0, hops.Grids)
            select new Frame(slot, sequence, grid, settings.Fragments);

        List<Frame> chosen = [];
        foreach (Frame[] part in possibleFrames.Chunk(VariablesInAPart))
        {
            onSlot?.Invoke((int)part[0].Slot);
            chosen.AddRange(SolvePart(part, hops, matrix, settings.AllowedMisses));
        }

        return chosen;
    }

    private static Frame[] SolvePart(Frame[] frames, HopMap hops, FlagMatrix matrix, int misses)
    {
        var model = new CpModel();
        BoolVar[] selected = [.. frames.Select(_ => model.NewBoolVar(""))];
        foreach ((int index, Frame frame) in frames.Index())
        {
            int mostBusyIfAbsent = frame.Fragments - 1 - misses;
            model.Add((misses + 1) * selected[index] >= BusyCells(frame, hops, matrix) - mostBusyIfAbsent);
        }

        model.Minimize(LinearExpr.Sum(selected));

        using var solver = new CpSolver { StringParameters = SolverParameters };
        CpSolverStatus status = solver.Solve(model);
        if (status != CpSolverStatus.Optimal)
        {
            throw new InvalidOperationException(
                $"OR-Tools ended with {status} on a program that always has an optimum."
            );
        }

        return [.. frames.Where((_, index) => solver.BooleanValue(selected[index]))];
    }

    private static int BusyCells(Frame frame, HopMap hops, FlagMatrix matrix)
    {
        int busy = 0;
        for (int fragment = 0; fragment < frame.Fragments; fragment++)
        {
            if (matrix[(int)frame.Slot + fragment, hops.Column(frame, fragment)])
                busy++;
        }

        return busy;
    }
}
