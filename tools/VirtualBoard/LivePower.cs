using OnboardDecoder.Hal;

namespace OnboardDecoder.VirtualBoard;

/// <summary>
/// A <see cref="LiveBoard"/>'s sleep and reboot. The board carries out a reboot when the present step has ended.
/// </summary>
internal sealed class LivePower(ModelledUart? uart, Action<int> beDeafFor) : IPower
{
    public bool WantsReboot { get; set; }

    public bool IsSending
    {
        get
        {
            uart?.Deliver();
            return uart is { IsSending: true };
        }
    }

    public void Sleep(int microseconds) => beDeafFor(microseconds);

    public void Reboot() => WantsReboot = true;
}
