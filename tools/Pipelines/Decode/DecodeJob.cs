using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Pipelines;

/// <summary>Open matrices, one for each channel, and the settings that fit them. Reading them shows progress.</summary>
internal sealed class DecodeJob : IDisposable
{
    private readonly List<MatrixFile> _files = [];
    private readonly ProgressLine _progress;
    private readonly CancellationToken _stop;

    /// <param name="tableColumns">Under a hop table too wide for the firmware: the columns that it uses.</param>
    public DecodeJob(RunContext run, DecoderSettings settings, string[] paths, MatrixShape shape, int[]? tableColumns)
    {
        Settings = settings;
        _progress = run.NewProgress();
        _stop = run.Stop;
        try
        {
            foreach (string path in paths)
                _files.Add(new MatrixFile(run.OpenInput(path), shape));
            RequireOneWidth();
        }
        catch
        {
            Dispose();
            throw;
        }

        Channels = [.. _files.Select(file => ChannelOf(file, tableColumns))];
        if (settings.DataRate == DataRate.Custom)
            settings.CustomColumns = Channels[0].Columns;
    }

    public DecoderSettings Settings { get; }

    /// <summary>The rows of each channel. They end early if the run is stopped.</summary>
    public IRowSource[] Channels { get; }

    public int Slots => _files.Max(file => file.SlotsRead);

    /// <summary>A frame with the slot that the board gave its row, if the matrix was recorded from one.</summary>
    public Frame InBoardsSlots(Frame frame) => frame with { Slot = _files[frame.Channel].Marks.SlotOf(frame.Slot) };

    /// <summary>The reverse of <see cref="InBoardsSlots"/>, up to the first restart of the board's counter.</summary>
    public Frame InRows(Frame frame) => frame with { Slot = _files[frame.Channel].Marks.RowOf(frame.Slot) };

    /// <summary>A channel that is read without showing progress.</summary>
    public IRowSource Quiet(int channel) => _files[channel].Until(_stop);

    /// <summary>Reads a whole channel into memory.</summary>
    /// <exception cref="OperationCanceledException">The run was stopped before the channel's end.</exception>
    public FlagMatrix Load(int channel, int maxSlots)
    {
        FlagMatrix matrix = FlagMatrix.Load(Channels[channel], maxSlots + 1);
        EndProgress();
        _stop.ThrowIfCancellationRequested();
        if (matrix.Slots > maxSlots)
        {
            string cause = $"this needs the matrix in memory, which limits it to {maxSlots:N0} slots. Split it.";
            throw new InputException(_files[channel].Name, cause);
        }

        return matrix;
    }

    public void EndProgress() => _progress.Dispose();

    public void Dispose()
    {
        EndProgress();
        _files.ForEach(file => file.Dispose());
    }

    private IRowSource ChannelOf(MatrixFile file, int[]? tableColumns)
    {
        IRowSource rows = tableColumns == null ? file : file.Pick(tableColumns);
        void OnRow(ReadOnlySpan<ushort> row) => _progress.Show(file.SlotsRead, "slots", file.Progress);
        return rows.Until(_stop).Observe(OnRow);
    }

    private void RequireOneWidth()
    {
        MatrixFile first = _files[0];
        if (_files.Find(file => file.Columns != first.Columns) is MatrixFile odd)
        {
            throw new InputException(
                odd.Name,
                $"it has {odd.Columns} columns, but {first.Name} has {first.Columns}. All channels need one width."
            );
        }
    }
}
