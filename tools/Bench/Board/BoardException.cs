namespace OnboardDecoder.Bench;

/// <summary>The board did not answer, or refused a command.</summary>
public sealed class BoardException(string message) : Exception(message);
