using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace OnboardDecoder.Profiling;

/// <summary>Rewrites assemblies so that each basic block and each allocation reports to <see cref="Probe"/>.</summary>
internal sealed class Instrumenter
{
    /// <summary>The names of the rewritten methods, by the number that they report under.</summary>
    public List<string> Methods { get; } = [];

    public MemoryStream Rewrite(string path)
    {
        using ModuleDefinition module = ModuleDefinition.ReadModule(path);
        MethodReference executing = module.ImportReference(typeof(Probe).GetMethod(nameof(Probe.Executing)));
        MethodReference allocated = module.ImportReference(typeof(Probe).GetMethod(nameof(Probe.Allocated)));
        foreach (
            MethodDefinition method in module
                .GetTypes()
                .SelectMany(type => type.Methods)
                .Where(method => method.HasBody)
        )
        {
            // Short branches could no longer reach their targets.
            method.Body.SimplifyMacros();
            Rewrite(method.Body, Methods.Count, executing, allocated);
            Methods.Add($"{method.DeclaringType.Name}.{method.Name}");
        }

        var image = new MemoryStream();
        module.Write(image);
        image.Position = 0;
        return image;
    }

    private static void Rewrite(MethodBody body, int number, MethodReference executing, MethodReference allocated)
    {
        ILProcessor il = body.GetILProcessor();
        foreach (List<Instruction> block in Blocks(body))
        {
            int libraryCalls = block.Count(instruction =>
                instruction.Operand is MethodReference callee
                && !callee.DeclaringType.FullName.StartsWith("OnboardDecoder", StringComparison.Ordinal)
            );

            // Branches and handlers point at the first instruction. It becomes the report, and a copy does its work.
            Instruction first = block[0];
            Instruction copy = Instruction.Create(OpCodes.Nop);
            (copy.OpCode, copy.Operand) = (first.OpCode, first.Operand);
            (first.OpCode, first.Operand) = (OpCodes.Ldc_I4, number);
            block[0] = copy;
            InsertAfter(
                il,
                first,
                il.Create(OpCodes.Ldc_I4, block.Count),
                il.Create(OpCodes.Ldc_I4, libraryCalls),
                il.Create(OpCodes.Call, executing),
                copy
            );
            foreach (Instruction instruction in block.Where(CreatesObject))
                InsertAfter(il, instruction, il.Create(OpCodes.Dup), il.Create(OpCodes.Call, allocated));
        }
    }

    private static bool CreatesObject(Instruction instruction) =>
        instruction.OpCode.Code is Code.Newarr or Code.Box
        || (
            instruction.OpCode.Code == Code.Newobj && !((MethodReference)instruction.Operand).DeclaringType.IsValueType
        );

    private static void InsertAfter(ILProcessor il, Instruction anchor, params Instruction[] instructions)
    {
        foreach (Instruction instruction in instructions.Reverse())
            il.InsertAfter(anchor, instruction);
    }

    private static List<List<Instruction>> Blocks(MethodBody body)
    {
        HashSet<Instruction?> starts = [body.Instructions[0]];
        foreach (Instruction instruction in body.Instructions)
        {
            starts.UnionWith(
                instruction.Operand switch
                {
                    Instruction[] targets => targets,
                    Instruction target => [target],
                    _ => [],
                }
            );
            if (
                instruction.OpCode.FlowControl
                is FlowControl.Branch
                    or FlowControl.Cond_Branch
                    or FlowControl.Return
                    or FlowControl.Throw
            )
            {
                starts.Add(instruction.Next);
            }
        }

        starts.UnionWith(
            body.ExceptionHandlers.SelectMany(handler =>
                new[] { handler.TryStart, handler.HandlerStart, handler.FilterStart }
            )
        );
        List<List<Instruction>> blocks = [];
        foreach (Instruction instruction in body.Instructions)
        {
            if (starts.Contains(instruction))
                blocks.Add([]);
            blocks[^1].Add(instruction);
        }

        return blocks;
    }
}
