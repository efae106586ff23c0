namespace OnboardDecoder.Hal;

/// <summary>The UART to the host. No call waits for the host.</summary>
public interface ISerialLink
{
    /// <summary>How many unread bytes the link holds before it loses some.</summary>
    int ReceiveBufferBytes { get; }

    /// <summary>
    /// Fills the start of <paramref name="buffer"/> with bytes that have arrived, and returns their number.
    /// </summary>
    int Read(byte[] buffer);

    /// <summary>Offers the first <paramref name="count"/> bytes, and returns how many the link took.</summary>
    int Write(byte[] buffer, int count);
}
