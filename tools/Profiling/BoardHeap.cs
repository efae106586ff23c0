using System.Reflection;

namespace OnboardDecoder.Profiling;

/// <summary>The size of objects in nanoCLR's heap on a 32-bit board, which is made of equal blocks.</summary>
internal static class BoardHeap
{
    private const long BlockBytes = 12;
    private const long ArrayHeaderBytes = 20;

    private const BindingFlags OwnInstanceFields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public static long BytesFor(object created)
    {
        long bytes = created is Array array ? ArrayBytes(array) : ObjectBytes(created.GetType());
        long blocks = (bytes + BlockBytes - 1) / BlockBytes;
        return blocks * BlockBytes;
    }

    /// <summary>Primitive elements are packed, and any other takes a block.</summary>
    private static long ArrayBytes(Array array)
    {
        bool isPacked = array.GetType().GetElementType()!.IsPrimitive;
        long elementBytes = isPacked ? Buffer.ByteLength(array) : BlockBytes * array.Length;
        return ArrayHeaderBytes + elementBytes;
    }

    /// <summary>An object has a block for its header, and one for each field, inherited ones included.</summary>
    private static long ObjectBytes(Type type)
    {
        int fields = 0;
        for (Type? level = type; level != null; level = level.BaseType)
            fields += level.GetFields(OwnInstanceFields).Length;
        return BlockBytes * (1 + fields);
    }
}
