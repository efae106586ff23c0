using System.Diagnostics;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Bench;

/// <summary>Acts on each reset that a parser finds, until it is disposed.</summary>
internal sealed class ResetWatch : IDisposable
{
    // What a board sent before the port was opened may still be on its way for so long.
    private static readonly TimeSpan TimeToConnect = TimeSpan.FromSeconds(1);

    private readonly TelemetryParser _parser;
    private readonly bool _isLive;
    private readonly Action<BoardReset> _act;
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    /// <param name="isLive">Whether the bytes come from a port, and not from a capture.</param>
    public ResetWatch(TelemetryParser parser, bool isLive, Action<BoardReset> act)
    {
        _parser = parser;
        _isLive = isLive;
        _act = act;
        parser.BoardWasReset += Consider;
    }

    /// <summary>Has a reset end whatever the client is waiting for, with a <see cref="BoardException"/>.</summary>
    /// <param name="work">What a reset would spoil, such as "the benchmark".</param>
    public static ResetWatch Guard(BoardClient board, string work) =>
        new(board.Parser, isLive: true, _ => throw new BoardException($"The board was reset during {work}."));

    public void Dispose() => _parser.BoardWasReset -= Consider;

    /// <summary>A boot with which the bytes begin has interrupted nothing, unless we had been listening.</summary>
    private void Consider(BoardReset reset)
    {
        bool hasBeenListening = _isLive && _clock.Elapsed > TimeToConnect;
        if (!reset.IsFirstPacket || hasBeenListening)
            _act(reset);
    }
}
