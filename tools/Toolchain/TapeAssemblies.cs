using System.Runtime.InteropServices;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace OnboardDecoder.Toolchain;

/// <summary>Carries a tape into nanoCLR as assemblies, each of which returns a part of it as Base64 text.</summary>
internal static class TapeAssemblies
{
    // An assembly's strings must fit 64 KB.
    private const int ChunkBytes = 45_000;

    /// <summary>Writes the words, after their count, beside the core library. Returns the assemblies' names.</summary>
    public static List<string> Write(ushort[] words, string folder)
    {
        using AssemblyDefinition core = AssemblyDefinition.ReadAssembly(Path.Combine(folder, "mscorlib.dll"));
        ushort[] counted = [.. TapeRecorder.Split(words.Length), .. words];
        byte[] bytes = MemoryMarshal.AsBytes(counted.AsSpan()).ToArray();

        List<string> names = [];
        foreach (byte[] chunk in bytes.Chunk(ChunkBytes))
        {
            string name = $"Tape{names.Count}";
            using AssemblyDefinition assembly = Returning(Convert.ToBase64String(chunk), name, core.FullName);
            assembly.Write(Path.Combine(folder, name + ".dll"));

            // The .pe file of an earlier tape would be linked in place of this one.
            File.Delete(Path.Combine(folder, name + ".pe"));
            names.Add(name);
        }

        return names;
    }

    /// <summary>An assembly whose one method, Tape.Data.Text, returns the text.</summary>
    private static AssemblyDefinition Returning(string text, string name, string coreLibrary)
    {
        var identity = new AssemblyNameDefinition(name, new Version(1, 0, 0, 0));
        AssemblyDefinition assembly = AssemblyDefinition.CreateAssembly(identity, name, ModuleKind.Dll);
        ModuleDefinition module = assembly.MainModule;
        module.AssemblyReferences.Add(AssemblyNameReference.Parse(coreLibrary));

        const MethodAttributes PublicStatic = MethodAttributes.Public | MethodAttributes.Static;
        var method = new MethodDefinition("Text", PublicStatic, module.TypeSystem.String);
        method.Body.Instructions.Add(Instruction.Create(OpCodes.Ldstr, text));
        method.Body.Instructions.Add(Instruction.Create(OpCodes.Ret));

        var type = new TypeDefinition("Tape", "Data", TypeAttributes.Public, module.TypeSystem.Object);
        type.Methods.Add(method);
        module.Types.Add(type);
        return assembly;
    }
}
