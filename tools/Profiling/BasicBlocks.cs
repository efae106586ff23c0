using Mono.Cecil.Cil;

namespace OnboardDecoder.Profiling;

/// <summary>
/// Cuts a method into runs of instructions that are entered only at the top, and left only at the end.
/// </summary>
internal static class BasicBlocks
{
    public static List<List<Instruction>> Of(MethodBody body)
    {
        HashSet<Instruction?> starts = Starts(body);
        List<List<Instruction>> blocks = [];
        foreach (Instruction instruction in body.Instructions)
        {
            if (starts.Contains(instruction))
                blocks.Add([]);
            blocks[^1].Add(instruction);
        }

        return blocks;
    }

    private static HashSet<Instruction?> Starts(MethodBody body)
    {
        HashSet<Instruction?> starts = [body.Instructions[0]];
        foreach (Instruction instruction in body.Instructions)
        {
            starts.UnionWith(BranchTargets(instruction));
            if (EndsBlock(instruction.OpCode.FlowControl))
                starts.Add(instruction.Next);
        }

        foreach (ExceptionHandler handler in body.ExceptionHandlers)
            starts.UnionWith([handler.TryStart, handler.HandlerStart, handler.FilterStart]);
        return starts;
    }

    private static Instruction[] BranchTargets(Instruction instruction) =>
        instruction.Operand switch
        {
            Instruction[] targets => targets,
            Instruction target => [target],
            _ => [],
        };

    private static bool EndsBlock(FlowControl flow) =>
        flow is FlowControl.Branch or FlowControl.Cond_Branch or FlowControl.Return or FlowControl.Throw;
}
