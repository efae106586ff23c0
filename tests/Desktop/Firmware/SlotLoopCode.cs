using Mono.Cecil;
using Mono.Cecil.Cil;

namespace OnboardDecoder.Tests;

/// <summary>
/// The methods that can run from a root method, and what in them nanoCLR would allocate for or get wrong.
/// </summary>
internal sealed class SlotLoopCode
{
    // Each of these is native, or a plain wrapper, and makes no garbage in nf-interpreter.
    private static readonly string[] HarmlessLibraryCalls =
    [
        "System.Void System.Array::Copy(System.Array,System.Int32,System.Array,System.Int32,System.Int32)",
        "System.Void System.Array::Clear(System.Array,System.Int32,System.Int32)",
        "System.UInt64 System.BitConverter::ToUInt64(System.Byte[],System.Int32)",
        "System.Void System.Threading.Thread::Sleep(System.Int32)",
        "System.Void System.Device.Spi.SpiDevice::TransferFullDuplex(System.UInt16[],System.UInt16[])",
        "System.Void System.Device.Gpio.GpioPin::Toggle()",
        "System.Int32 System.IO.Ports.SerialPort::get_BytesToRead()",
        "System.Int32 System.IO.Ports.SerialPort::Read(System.Byte[],System.Int32,System.Int32)",
        "System.Void System.IO.Ports.SerialPort::Write(System.Byte[],System.Int32,System.Int32)",
        "System.UInt64 nanoFramework.Hardware.Esp32.HighResTimer::GetCurrent()",
        "System.UInt32 nanoFramework.Runtime.Native.GC::Run(System.Boolean)",
        "System.Void nanoFramework.Runtime.Native.Power::RebootDevice()",
        "nanoFramework.Hardware.Esp32.EspNativeError nanoFramework.Hardware.Esp32.Sleep::StartLightSleep()",
        // Unlike other structs, a TimeSpan is held on the runtime's stack, as a number is.
        "System.Void System.TimeSpan::.ctor(System.Int64)",
        "nanoFramework.Hardware.Esp32.EspNativeError "
            + "nanoFramework.Hardware.Esp32.Sleep::EnableWakeupByTimer(System.TimeSpan)",
    ];

    private readonly MethodDefinition[] _all;

    public SlotLoopCode(IEnumerable<ModuleDefinition> modules, string rootType, string rootMethod)
    {
        _all = [.. modules.SelectMany(module => module.GetTypes()).SelectMany(type => type.Methods)];
        Visit(_all.Single(method => method.DeclaringType.Name == rootType && method.Name == rootMethod), []);
    }

    public HashSet<MethodDefinition> Reachable { get; } = [];

    public List<string> Problems { get; } = [];

    private static bool IsStruct(TypeReference type) =>
        type is ByReferenceType reference
            ? IsStruct(reference.ElementType)
            : type.IsValueType
                && !type.IsPrimitive
                && (!type.FullName.StartsWith("OnboardDecoder", StringComparison.Ordinal) || !type.Resolve().IsEnum);

    private static string Objection(Instruction instruction) =>
        instruction switch
        {
            {
                OpCode.Code: Code.Newobj
                    or Code.Newarr
                    or Code.Box
                    or Code.Ldstr
                    or Code.Ldftn
                    or Code.Ldvirtftn
                    or Code.Ldtoken
                    or Code.Localloc
            } => "allocates",
            {
                OpCode.Code: Code.Initobj
                    or Code.Ldobj
                    or Code.Stobj
                    or Code.Cpobj
                    or Code.Unbox_Any
                    or Code.Ldelem_Any
                    or Code.Stelem_Any
                    or Code.Constrained
            } => "copies a struct",
            { Operand: FieldReference field } when IsStruct(field.FieldType) => "copies a struct",
            { Operand: MethodReference callee }
                when IsStruct(callee.ReturnType)
                    || callee.Parameters.Any(parameter => IsStruct(parameter.ParameterType)) => "copies a struct",
            {
                OpCode.Code: Code.Conv_U8,
                Previous: { OpCode.Code: Code.Ldc_I4_M1 } or { Operand: int and < 0 } or { Operand: sbyte and < 0 }
            } => "widens a constant that nanoCLR sign-extends",
            _ => null,
        };

    private void Visit(MethodDefinition method, MethodDefinition[] callers)
    {
        if (callers.Contains(method))
            Problems.Add($"{method.Name} recurses");
        if (!method.HasBody || !Reachable.Add(method))
            return;
        if (method.Body.Variables.Any(variable => IsStruct(variable.VariableType)))
            Problems.Add($"{method.Name} copies a struct");
        foreach (Instruction instruction in method.Body.Instructions)
        {
            if (instruction.Operand is MethodReference library && HarmlessLibraryCalls.Contains(library.FullName))
                continue;
            if (Objection(instruction) is string objection)
                Problems.Add($"{method.Name} {objection}");
            else if (instruction.Operand is MethodReference callee)
                Follow(method, callee, [.. callers, method]);
        }
    }

    private void Follow(MethodDefinition caller, MethodReference callee, MethodDefinition[] callers)
    {
        MethodDefinition target = _all.SingleOrDefault(method => method.FullName == callee.FullName);
        if (target == null)
        {
            Problems.Add($"{caller.Name} calls {callee.FullName}, which may allocate");
            return;
        }

        bool Overrides(MethodDefinition method) =>
            method.IsVirtual
            && method.Name == target.Name
            && (
                method.DeclaringType.BaseType?.FullName == target.DeclaringType.FullName
                || method.DeclaringType.Interfaces.Any(port =>
                    port.InterfaceType.FullName == target.DeclaringType.FullName
                )
            );
        foreach (
            MethodDefinition method in _all.Where(method => method == target || (target.IsVirtual && Overrides(method)))
        )
        {
            Visit(method, callers);
        }
    }
}
