using System.Buffers.Binary;
using System.Text;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Toolchain;

public enum Chip
{
    Esp32,
    Esp32S3,
}

/// <summary>What a board searches for at boot. hal/Esp32/Board.cs holds the values.</summary>
public enum Preset
{
    /// <summary>DR8, with no Doppler search.</summary>
    Standard,

    /// <summary>DR8 and DR9 together, under low orbit's Doppler.</summary>
    Orbit,
}

/// <summary>What nanoff writes to a board: the .pe files one after another, each padded to four bytes.</summary>
public static class DeploymentImage
{
    /// <summary>The smallest deployment partition of a module with 4 MB of flash or more.</summary>
    internal const int PartitionBytes = 0x1C0000;

    private const byte ErasedFlash = 0xFF;

    // Where a .pe header keeps the start of its last table, which is the file's length.
    private const int EndOfAssembly = 100;

    private const int AlignmentBytes = 4;
    private const string TargetPrefix = "ESP32_";

    private static ReadOnlySpan<byte> PeMarker => "NFMRK1"u8;

    public static void Write(IEnumerable<string> peFiles, Stream output)
    {
        foreach (string path in peFiles)
        {
            byte[] pe = File.ReadAllBytes(path);
            output.Write(pe);
            output.Write(new byte[Padded(pe.Length) - pe.Length]);
        }
    }

    /// <summary>
    /// Checks that a file is a whole image of this firmware, built on the real libraries, and says for which chip.
    /// </summary>
    public static Chip Identify(string path)
    {
        ReadOnlySpan<byte> image = Read(path);
        RequireWholeAssemblies(path, image);
        if (image.IndexOf("NotForFlashing"u8) >= 0)
        {
            throw new InputException(
                path,
                "it was built on stand-ins for the device libraries, and cannot drive a board. "
                    + "Make an image with obdec image."
            );
        }

        foreach (Chip chip in Enum.GetValues<Chip>())
        {
            byte[] buildMark = Encoding.ASCII.GetBytes($"OnboardDecoder built for {chip}.");
            if (image.IndexOf(buildMark) >= 0)
                return chip;
        }

        throw new InputException(
            path,
            "this image does not hold the OnboardDecoder application. Make one with obdec image."
        );
    }

    /// <summary>nanoff's own default is the S3's, which on the classic ESP32 overwrites the runtime.</summary>
    public static string Address(Chip chip) => chip == Chip.Esp32 ? "0x1E0000" : "0x1B0000";

    /// <summary>The runtimes that run at 240 MHz on every revision of the chip, and need no PSRAM.</summary>
    public static string DefaultTarget(Chip chip) => chip == Chip.Esp32 ? "ESP32_REV0" : "ESP32_S3_OCTAL";

    /// <summary>
    /// Whether a nanoff target name belongs to the chip. Names that show no family, such as a board's, are let through.
    /// </summary>
    public static bool Suits(string target, Chip chip)
    {
        if (!target.StartsWith(TargetPrefix, StringComparison.OrdinalIgnoreCase))
            return true;

        // The later families are a letter and a digit, such as S3 or C6. The classic chip's targets name none.
        string variant = target[TargetPrefix.Length..].ToUpperInvariant();
        bool namesFamily = variant is ['S' or 'C' or 'H' or 'P', >= '0' and <= '9', ..];
        if (!namesFamily)
            return chip == Chip.Esp32;
        return chip == Chip.Esp32S3 && variant.StartsWith("S3", StringComparison.Ordinal);
    }

    /// <summary>
    /// Extends an image to the whole partition. nanoff erases only what it writes over, and the runtime searches all of
    /// the partition for assemblies, past any gap, so it would also load what a larger image had left there.
    /// </summary>
    internal static byte[] FillPartition(ReadOnlySpan<byte> image)
    {
        if (image.Length > PartitionBytes)
            throw new InputException($"The image has {image.Length:N0} bytes, and a board holds {PartitionBytes:N0}.");

        byte[] partition = new byte[PartitionBytes];
        Array.Fill(partition, ErasedFlash);
        image.CopyTo(partition);
        return partition;
    }

    private static ReadOnlySpan<byte> Read(string path)
    {
        using InputFile file = InputFile.Open(path);
        byte[] buffer = new byte[PartitionBytes + 1];
        int length = file.Stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        ReadOnlySpan<byte> image = buffer.AsSpan(0, length);

        // An input file is unzipped as it is read, but nanoff would flash the bytes that are on the disk.
        bool isAsOnDisk = length == new FileInfo(path).Length;
        if (length > PartitionBytes || !isAsOnDisk || !image.StartsWith(PeMarker))
            throw new InputException(path, "this is not a deployment image. Make one with obdec image.");
        return image;
    }

    private static void RequireWholeAssemblies(string path, ReadOnlySpan<byte> image)
    {
        int position = 0;
        while (image[position..].ContainsAnyExcept(ErasedFlash))
        {
            long length = AssemblyBytes(image[position..]);
            if (length == 0 || position + length > image.Length)
            {
                throw new InputException(
                    path,
                    $"the image is damaged or cut short at byte {position}. Make it again with obdec image."
                );
            }

            position += (int)length;
        }
    }

    /// <summary>The padded length of the .pe file that starts here, or 0 if none does.</summary>
    private static long AssemblyBytes(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < EndOfAssembly + sizeof(uint) || !bytes.StartsWith(PeMarker))
            return 0;
        return Padded(BinaryPrimitives.ReadUInt32LittleEndian(bytes[EndOfAssembly..]));
    }

    private static long Padded(long bytes) => (bytes + AlignmentBytes - 1) / AlignmentBytes * AlignmentBytes;
}
