using System;

namespace nanoFramework.TestFramework;

[AttributeUsage(AttributeTargets.Class)]
public sealed class TestClassAttribute : Attribute;

[AttributeUsage(AttributeTargets.Method)]
public sealed class TestMethodAttribute : Attribute;

public static class Assert
{
    public static void AreEqual(int expected, int actual) =>
        IsTrue(expected == actual, "Expected " + expected + ", not " + actual + ".");

    public static void IsTrue(bool condition, string message)
    {
        if (!condition)
            throw new InvalidOperationException(message);
    }
}
