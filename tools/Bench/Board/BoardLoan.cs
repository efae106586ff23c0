using OnboardDecoder.Firmware;
using OnboardDecoder.Ground;

namespace OnboardDecoder.Bench;

/// <summary>
/// Sets a board up for a comparison, and afterwards gives it back its flag source, its effort and its recording. A
/// reset in between ends whatever the client is waiting for, with a <see cref="BoardException"/>.
/// </summary>
internal sealed class BoardLoan(BoardClient board) : IDisposable
{
    private const int FirstVersionThatResends = 0x010100;

    // Where a ping's reply has each of its values.
    private const int VersionValue = 0;
    private const int ChannelsValue = 2;
    private const int FlagSourceValue = 3;

    private const ushort SpiTestPatterns = 64;

    private readonly List<Telecommand> _toUndo = [];
    private bool _canResend;
    private ResetWatch? _resetWatch;

    /// <summary>Leaves the board waiting for flags from the link.</summary>
    /// <exception cref="BoardException">The board is silent, or cannot run with these settings.</exception>
    public void Prepare(DecoderSettings settings, int channels, int effort)
    {
        IReadOnlyList<uint> ping = board.Execute(new Telecommand(Opcode.Ping)).Values;
        _resetWatch = new ResetWatch(board.Parser, isLive: true, EndAtReset);
        _canResend = ping[VersionValue] >= FirstVersionThatResends;
        if (!_canResend && (settings.IsAir || channels > 1))
        {
            throw new BoardException(
                "The board has firmware 1.0, which can be compared only on one channel of slotted frames. Flash it again."
            );
        }
        if (channels > ping[ChannelsValue])
        {
            throw new BoardException(
                $"There are {channels} matrices, but the board has {ping[ChannelsValue]} channels. Flash an image with more."
            );
        }

        // The link is chosen first, so that the concentrator's frames do not crowd it.
        _toUndo.Add(Telecommand.Select((FlagSource)ping[FlagSourceValue]));
        Execute(Telecommand.Select(FlagSource.Link));
        Execute(Telecommand.Configure(settings));
        if (settings.IsAir)
        {
            _toUndo.Insert(0, Telecommand.SetEffort(board.ReadSettings().PinnedEffort));
            Execute(Telecommand.SetEffort(effort));
        }

        Execute(new Telecommand(Opcode.ResetCounters));
    }

    /// <summary>Checks the board's SPI bus, and has it send back each record that it will read there.</summary>
    /// <exception cref="BoardException">The firmware is too old, or nothing sound is on the bus.</exception>
    public void PrepareForSpi()
    {
        if (!_canResend)
            throw new BoardException("The board has firmware 1.0, which cannot be compared over SPI. Flash it again.");

        uint wrong = board.Execute(new Telecommand(Opcode.TestSpi, SpiTestPatterns)).Values[0];
        if (wrong > 0)
        {
            throw new BoardException(
                $"The board cannot reach the concentrator: {wrong} of {SpiTestPatterns} patterns did not read back "
                    + "over SPI. Check the four SPI wires and the ground between the two boards."
            );
        }

        _toUndo.Insert(0, Telecommand.SetRecording(board.ReadSettings().IsRecording));
        Execute(Telecommand.SetRecording(isOn: true));
    }

    /// <summary>Starts the board's decoder afresh on its concentrator, whose FIFO the board then empties.</summary>
    public void ListenToConcentrator() => Execute(Telecommand.Select(FlagSource.Concentrator));

    public void Return() => _toUndo.ForEach(Execute);

    /// <summary>For a run that has failed. The board may have gone, and then nothing can be done for it.</summary>
    public void ReturnWithoutWaiting()
    {
        try
        {
            _toUndo.ForEach(command => board.Post(command));
        }
        catch (BoardException)
        {
            // The first failure is the one to report.
        }
    }

    /// <summary>
    /// For a board that has stopped sending by itself. If the packet of its boot was lost, its answer shows the reset.
    /// </summary>
    public void AskWhetherReset()
    {
        bool hasAnswered = false;
        void Take(Telemetry packet) => hasAnswered |= packet is SettingsReport;

        board.Received += Take;
        try
        {
            board.Post(new Telecommand(Opcode.ReadSettings));
            board.ListenUntil(() => hasAnswered, board.Now + board.Patience);
        }
        finally
        {
            board.Received -= Take;
        }
    }

    public void Dispose() => _resetWatch?.Dispose();

    private void EndAtReset(BoardReset reset)
    {
        // The board has the settings of its image again, and keeps them.
        _toUndo.Clear();
        throw new BoardException($"The board was reset during the run: {reset.Sign}.");
    }

    private void Execute(Telecommand command)
    {
        if (_canResend)
            ReliableExchange.Run(board, command);
        else
            board.Execute(command);
    }
}
