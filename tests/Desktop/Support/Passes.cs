namespace OnboardDecoder.Tests;

internal static class Passes
{
    /// <summary>A slot's flags, or null for the blank slots after the pass.</summary>
    public static ushort[] RowOrBlank(this Pass pass, int slot) =>
        slot < pass.Matrix.Slots ? pass.Matrix.Row(slot).ToArray() : null;

    /// <summary>The bytes that leave the firmware during the pass.</summary>
    public static byte[] Capture(this Pass pass)
    {
        using var capture = new MemoryStream();
        new Replay(pass.Settings) { Capture = capture }.Run([pass.Matrix.Reader()], _ => { });
        return capture.ToArray();
    }

    public static List<Detections> Batches(this Pass pass)
    {
        byte[] capture = pass.Capture();
        List<Telemetry> packets = [];
        new TelemetryParser(packets.Add).Feed(capture, capture.Length);
        return [.. packets.OfType<Detections>()];
    }
}
