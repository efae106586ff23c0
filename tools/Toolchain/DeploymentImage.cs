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
    // The smallest deployment partition of a 4 MB module.
    private const int MaxBytes = 0x1C0000;

    // Where a .pe header keeps the start of its last table, which is the file's length.
    private const int EndOfAssembly = 100;

    public static void Write(IEnumerable<string> peFiles, Stream output)
    {
        foreach (byte[] pe in peFiles.Select(File.ReadAllBytes))
            output.Write([.. pe, .. new byte[-pe.Length & 3]]);
    }

    /// <summary>Checks that a file is a whole image of this firmware, built on the real libraries, and says for which chip.</summary>
    public static Chip Identify(string path)
    {
        using InputFile file = InputFile.Open(path);
        byte[] buffer = new byte[MaxBytes + 1];
        ReadOnlySpan<byte> image = buffer.AsSpan(
            0,
            file.Stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)
        );
        if (image.Length > MaxBytes || image.Length != new FileInfo(path).Length || !image.StartsWith("NFMRK1"u8))
            throw new InputException(path, "this is not a deployment image. Make one with obdec image.");
        for (ReadOnlySpan<byte> rest = image; !rest.IsEmpty; )
        {
            long length =
                rest.Length >= EndOfAssembly + 4 && rest.StartsWith("NFMRK1"u8)
                    ? (BinaryPrimitives.ReadUInt32LittleEndian(rest[EndOfAssembly..]) + 3L) & ~3
                    : 0;
            rest =
                length > 0 && length <= rest.Length
                    ? rest[(int)length..]
                    : throw new InputException(
                        path,
                        $"the image is damaged or cut short at byte {image.Length - rest.Length}. Make it again with obdec image."
                    );
        }

        if (image.IndexOf("NotForFlashing"u8) >= 0)
        {
            throw new InputException(
                path,
                "it was built on stand-ins for the device libraries, and cannot drive a board. Make an image with obdec image."
            );
        }

        foreach (Chip chip in Enum.GetValues<Chip>())
        {
            if (image.IndexOf(Encoding.ASCII.GetBytes($"OnboardDecoder built for {chip}.")) >= 0)
                return chip;
        }

        throw new InputException(
            path,
            "this image does not hold the OnboardDecoder application. Make one with obdec image."
        );
    }

    /// <summary>nanoff's own default is the S3's, which on the classic ESP32 overwrites the runtime.</summary>
    public static string Address(Chip chip) => chip == Chip.Esp32 ? "0x1E0000" : "0x1B0000";

    public static string DefaultTarget(Chip chip) => chip == Chip.Esp32 ? "ESP32_REV3" : "ESP32_S3_QUAD";

    /// <summary>Whether a nanoff target name belongs to the chip. Names that show no family, such as a board's, are let through.</summary>
    public static bool Suits(string target, Chip chip) =>
        !target.StartsWith("ESP32_", StringComparison.OrdinalIgnoreCase)
        || (
            target.ToUpperInvariant()[6..] is ['S' or 'C' or 'H' or 'P', >= '0' and <= '9', ..] family
                ? chip == Chip.Esp32S3 && family.StartsWith("S3", StringComparison.Ordinal)
                : chip == Chip.Esp32
        );
}
