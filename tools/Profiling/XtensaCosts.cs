using Mono.Cecil.Cil;

namespace OnboardDecoder.Profiling;

/// <summary>
/// The machine instructions that the ESP32's interpreter spends on each IL instruction. They are means, counted in an
/// Xtensa emulator on passes in orbit. docs/performance.md gives the method.
/// </summary>
internal static class XtensaCosts
{
    private const int OfAnyOther = 60;

    public static int Of(OpCode opCode)
    {
        // What follows the first dot gives a short form, an operand or a type. Only a store's type changes the cost.
        string family = opCode.Name.Split('.')[0];
        return family switch
        {
            "ldc" => 32,
            "and" or "or" or "xor" => 34,
            "dup" => 35,
            "br" => 40,
            "shl" or "shr" => 44,
            "add" or "sub" or "mul" or "starg" => 46,
            "stloc" => 54,
            "ldloc" => 56,
            "ldarg" => 58,
            "brtrue" or "brfalse" => 64,
            "div" or "rem" or "ldelema" or "ldind" => 68,
            "stind" or "ceq" or "cgt" or "clt" or "conv" => 91,
            "beq" or "bne" or "bge" or "bgt" or "ble" or "blt" => 95,
            "ldelem" => 105,
            "stelem" => opCode == OpCodes.Stelem_I8 ? 122 : 218,
            "stfld" or "stsfld" => 134,
            "ret" => 137,
            "ldfld" or "ldsfld" => 146,
            "leave" => 313,
            "callvirt" => 455,
            "call" => 650,
            _ => OfAnyOther,
        };
    }
}
