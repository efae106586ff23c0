namespace OnboardDecoder.Bench;

/// <summary>The host's end of the link.</summary>
public interface ILine
{
    /// <summary>Returns the bytes that have arrived, waiting up to <paramref name="patience"/> for the first.</summary>
    int Read(byte[] buffer, TimeSpan patience);

    void Write(byte[] bytes);
}
