using Google.OrTools.Sat;
using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Solvers;

/// <summary>
/// The paper's integer program: minimise the sum of y, where y must be 1 for a frame whose cells are all busy. As printed,
/// P·y ≥ ΣM selects a frame when any one cell is busy. What it means is y ≥ ΣM − (P − 1) or, where m cells
/// may be free, (m + 1)·y ≥ ΣM − (P − 1 − m).
/// </summary>
public static class IntegerProgram
{
    // No constraint joins two variables, so solving the program in parts gives its optimum in bounded memory.
    private const int VariablesInAPart = 8192;

    public static List<Frame> Solve(DecoderSettings settings, FlagMatrix matrix, Action<int>? onSlot = null)
    {
        var hops = new HopMap(settings);
        int length = settings.Fragments,
            misses = settings.AllowedMisses;
        IEnumerable<Frame> all =
            from slot in Enumerable.Range(0, Math.Max(0, matrix.Slots - length + 1))
            from sequence in Enumerable.Range(0, hops.Sequences)
            from grid in Enumerable.Range(0, hops.Grids)
            select new Frame(slot, sequence, grid, length);

        List<Frame> chosen = [];
        foreach (Frame[] part in all.Chunk(VariablesInAPart))
        {
            onSlot?.Invoke((int)part[0].Slot);
            var model = new CpModel();
            BoolVar[] selected = [.. part.Select(_ => model.NewBoolVar(""))];
            for (int index = 0; index < part.Length; index++)
            {
                int busy = 0;
                for (int fragment = 0; fragment < length; fragment++)
                    busy += matrix[(int)part[index].Slot + fragment, hops.Column(part[index], fragment)] ? 1 : 0;
                model.Add((misses + 1) * selected[index] >= busy - (length - 1 - misses));
            }

            model.Minimize(LinearExpr.Sum(selected));
            using var solver = new CpSolver { StringParameters = "num_workers:1 catch_sigint_signal:false" };
            if (solver.Solve(model) is CpSolverStatus status and not CpSolverStatus.Optimal)
            {
                throw new InvalidOperationException(
                    $"OR-Tools ended with {status} on a program that always has an optimum."
                );
            }

            chosen.AddRange(part.Where((_, index) => solver.BooleanValue(selected[index])));
        }

        return chosen;
    }
}
