using System.Text.RegularExpressions;

namespace OnboardDecoder.Toolchain;

/// <summary>Why nanoff failed, as far as its output tells.</summary>
/// <param name="Advice">The cause, and what to put right.</param>
/// <param name="LeftChipAlone">Whether it is certain that nothing was erased or written.</param>
internal sealed partial record NanoffFailure(string Advice, bool LeftChipAlone)
{
    private const string CheckConnection =
        "Check the cable and the power, and that this is the board's USB port and not its link. "
        + "Some boards need their BOOT button held while nanoff connects.";

    /// <summary>The code is read from the output, since outside Windows an exit status keeps only 8 bits.</summary>
    public static NanoffFailure From(IEnumerable<string> lines, ExternalProgram nanoff)
    {
        string output = string.Join('\n', lines);
        if (output.Contains("install or update .NET", StringComparison.Ordinal))
            return BeforeWriting($"It found no .NET to run on. {nanoff.Advice}");

        return ErrorCode().Match(output).Value switch
        {
            "E4005" or "E6000" or "E6001" or "E6002" => BeforeWriting(
                "It could not open the port. Close any program that holds it, and see obdec doctor for the ports."
            ),
            "E9005" => BeforeWriting(
                "It found no such runtime. Check --target and the network. If that version is not published, choose "
                    + $"a {RuntimeVersion.Series} from \"nanoff --listtargets --platform esp32\" with --fwversion."
            ),
            "E9006" or "E9007" => BeforeWriting("It could not download the runtime. Check the network and the disk."),
            "E4001" => BeforeWriting("That runtime does not support this size of flash. Choose another --target."),
            "E9000" => BeforeWriting("It refused its arguments. Check --target."),
            "E9008" => BeforeWriting("It could not find the image."),
            "E2000" or "E2002" or "E2003" => new(
                "The runtime did not answer, or did not take the setting. Press the board's reset button.",
                LeftChipAlone: false
            ),
            "E4002" => new($"It could not erase the flash. {CheckConnection}", LeftChipAlone: false),
            "E4003" => new($"It could not write the flash. {CheckConnection}", LeftChipAlone: false),
            _ => new(CheckConnection, LeftChipAlone: false),
        };
    }

    private static NanoffFailure BeforeWriting(string advice) => new(advice, LeftChipAlone: true);

    [GeneratedRegex(@"(?<=^(Error )?)E\d{4}\b", RegexOptions.Multiline)]
    private static partial Regex ErrorCode();
}
