using System;

namespace OnboardDecoder.App;

/// <summary>The heap cannot hold even the smallest plan, which needs <paramref name="neededBytes"/>.</summary>
internal sealed class HeapTooSmallException(int neededBytes) : Exception("Even the smallest memory plan does not fit.")
{
    public int NeededBytes => neededBytes;
}
