namespace OnboardDecoder.Hal;

/// <summary>Time, and the way to spend it cheaply.</summary>
public interface IClock
{
    /// <summary>Microseconds since any moment. It wraps, so only differences mean something.</summary>
    int Microseconds();

    /// <summary>Gives up the processor for a small part of a slot.</summary>
    void Idle();
}
