using System.Diagnostics;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Bench;

/// <summary>The host's end of the concentrator's replay port.</summary>
internal sealed class ReplayPortClient(ILine line)
{
    private const int BufferBytes = 1 << 12;
    private static readonly TimeSpan TurnOfEachLine = TimeSpan.FromMilliseconds(10);

    private readonly byte[] _buffer = new byte[BufferBytes];
    private readonly byte[] _lastBytes = new byte[ReplayProtocol.ReportBytes];
    private ReplayMode? _wanted;

    /// <summary>Called with a slot's number when the port says that it has ended.</summary>
    public event Action<long, RowFate>? SlotEnded;

    /// <summary>The last that the port said.</summary>
    public ReplayReport? Latest { get; private set; }

    public long Reports { get; private set; }

    /// <summary>The slots that the port has played since it was claimed, which is the number of the next.</summary>
    public long NextSlot { get; private set; }

    /// <summary>
    /// Makes sure that the gateware is on this line. It reports in every slot, so nothing is sent to an unknown device.
    /// </summary>
    /// <param name="name">What the user calls this line.</param>
    /// <exception cref="InputException">It is not there, or is of another version.</exception>
    public void RequireGateware(string name, ILine boardsLine, TimeSpan patience, CancellationToken stop)
    {
        var onBoardsLine = new ReplayPortClient(boardsLine);
        var waited = Stopwatch.StartNew();
        while (Latest == null && waited.Elapsed < patience)
        {
            stop.ThrowIfCancellationRequested();
            onBoardsLine.Listen(TurnOfEachLine);
            if (onBoardsLine.Reports > 1)
                throw new InputException("The concentrator is on --port. Swap --port and --concentrator-port.");
            Listen(TurnOfEachLine);
        }

        if (Latest == null)
        {
            throw new InputException(
                name,
                "no concentrator answers here. Check that its bitstream is loaded, and that this is the second of the "
                    + "iCEBreaker's two serial ports."
            );
        }
        if (Latest.Version != ReplayProtocol.Version)
        {
            throw new InputException(
                name,
                $"the replay port has version {Latest.Version}, and this obdec knows {ReplayProtocol.Version}. "
                    + "Load the bitstream that this obdec builds."
            );
        }
    }

    /// <summary>Asks for a mode, which the port takes up as its next slot begins.</summary>
    public void Ask(ReplayMode mode)
    {
        _wanted = mode;
        line.Write(ReplayProtocol.ModePacket(mode));
    }

    /// <summary>Whether the port's buffer is sure to take this slot's row.</summary>
    public bool HasRoomFor(long slot) => slot < NextSlot + ReplayProtocol.BufferRows;

    /// <inheritdoc cref="ReplayProtocol.RowPacket"/>
    public void Send(long slot, ushort[]? row) =>
        line.Write(ReplayProtocol.RowPacket(_wanted ?? ReplayMode.Radio, slot, row));

    /// <summary>
    /// Takes in the port's reports, and answers them by asking for the mode again. That keeps the claim alive, and
    /// makes up for a packet that was lost.
    /// </summary>
    public void Listen(TimeSpan patience)
    {
        long reportsBefore = Reports;
        int count = line.Read(_buffer, patience);
        foreach (byte value in _buffer.AsSpan(0, count))
        {
            _lastBytes.AsSpan(1).CopyTo(_lastBytes);
            _lastBytes[^1] = value;
            if (ReplayProtocol.ReadReport(_lastBytes) is ReplayReport report)
                Take(report);
        }

        if (Reports > reportsBefore && _wanted is ReplayMode mode)
            Ask(mode);
    }

    /// <summary>Gives the channel back to the radio. If the port cannot be reached, it does so by itself.</summary>
    public void Release()
    {
        try
        {
            Ask(ReplayMode.Radio);
        }
        catch (BoardException)
        {
            // The cable has been pulled, which either has been reported or no longer matters.
        }
    }

    private void Take(ReplayReport report)
    {
        Latest = report;
        Reports++;

        // Until we ask it to play, a port that plays is still serving an earlier host.
        if (report.Mode != ReplayMode.Play || _wanted != ReplayMode.Play)
            return;

        NextSlot += (byte)(report.NextNumber - NextSlot);
        SlotEnded?.Invoke(NextSlot - 1, report.Fate);
    }
}
