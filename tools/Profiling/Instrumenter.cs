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
        MethodReference executing = module.ImportReference(new Action<int, int, int, int>(Probe.Executing).Method);
        MethodReference allocated = module.ImportReference(typeof(Probe).GetMethod(nameof(Probe.Allocated)));
        IEnumerable<MethodDefinition> methods = module.GetTypes().SelectMany(type => type.Methods);
        foreach (MethodDefinition method in methods.Where(method => method.HasBody))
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
        foreach (List<Instruction> block in BasicBlocks.Of(body))
        {
            int libraryCalls = block.Count(CallsLibrary);
            int xtensaInstructions = block.Sum(instruction => XtensaCosts.Of(instruction.OpCode));

            // Branches and handlers point at the first instruction. It becomes the report, and a copy does its work.
            Instruction first = block[0];
            block[0] = CopyOf(first);
            first.OpCode = OpCodes.Ldc_I4;
            first.Operand = number;
            InsertAfter(
                il,
                first,
                il.Create(OpCodes.Ldc_I4, block.Count),
                il.Create(OpCodes.Ldc_I4, libraryCalls),
                il.Create(OpCodes.Ldc_I4, xtensaInstructions),
                il.Create(OpCodes.Call, executing),
                block[0]
            );

            foreach (Instruction instruction in block.Where(CreatesObject))
                InsertAfter(il, instruction, il.Create(OpCodes.Dup), il.Create(OpCodes.Call, allocated));
        }
    }

    private static Instruction CopyOf(Instruction original)
    {
        Instruction copy = Instruction.Create(OpCodes.Nop);
        copy.OpCode = original.OpCode;
        copy.Operand = original.Operand;
        return copy;
    }

    private static bool CallsLibrary(Instruction instruction) =>
        instruction.Operand is MethodReference callee
        && !callee.DeclaringType.FullName.StartsWith("OnboardDecoder", StringComparison.Ordinal);

    private static bool CreatesObject(Instruction instruction) =>
        instruction.OpCode.Code switch
        {
            Code.Newarr or Code.Box => true,
            Code.Newobj => !((MethodReference)instruction.Operand).DeclaringType.IsValueType,
            _ => false,
        };

    private static void InsertAfter(ILProcessor il, Instruction anchor, params Instruction[] instructions)
    {
        foreach (Instruction instruction in instructions.Reverse())
            il.InsertAfter(anchor, instruction);
    }
}
