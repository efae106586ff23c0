using System.Buffers.Binary;
using System.Text;
using OnboardDecoder.Toolchain;

namespace OnboardDecoder.Tests;

/// <summary>Stand-ins for the programs and files of nanoFramework's toolchain.</summary>
internal static class MadeUpTools
{
    /// <summary>Skips the test on Windows.</summary>
    public static void WriteScript(string path, string body)
    {
        Skip.If(OperatingSystem.IsWindows(), "The stand-in is a shell script.");
        File.WriteAllText(path, $"#!/bin/sh\n{body}\n");
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    /// <summary>Writes app.bin: two files with a .pe's marker and length, the first of which needs padding.</summary>
    public static void WriteImage(Workspace work, string content)
    {
        foreach ((string name, string text) in new[] { ("a.pe", "first"), ("b.pe", content) })
        {
            byte[] pe = [.. "NFMRK1"u8, .. new byte[98], .. Encoding.ASCII.GetBytes(text)];
            BinaryPrimitives.WriteInt32LittleEndian(pe.AsSpan(100), pe.Length);
            File.WriteAllBytes(work[name], pe);
        }

        OutputFile.Write(work["app.bin"], file => DeploymentImage.Write([work["a.pe"], work["b.pe"]], file.Stream));
    }
}
