using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Harness;

/// <summary>Open matrices, one for each channel, and the settings that fit them. Reading them shows progress.</summary>
internal sealed class DecodeJob : IDisposable
{
    private readonly List<MatrixFile> _files = [];
    private readonly Progress _progress;

    public DecodeJob(
        DecoderSettings settings,
        string[] paths,
        MatrixShape shape,
        int[]? tableColumns,
        Terminal terminal
    )
    {
        Settings = settings;
        _progress = new Progress(terminal);
        try
        {
            foreach (string path in paths)
                _files.Add(new MatrixFile(terminal.Open(path), shape));
            if (_files.Find(file => file.Columns != _files[0].Columns) is MatrixFile odd)
            {
                throw new InputException(
                    odd.Name,
                    $"it has {odd.Columns} columns, but {_files[0].Name} has {_files[0].Columns}. All channels need one width."
                );
            }
        }
        catch
        {
            Dispose();
            throw;
        }

        Channels =
        [
            .. _files.Select(file =>
                (tableColumns == null ? file : file.Pick(tableColumns)).Observe(_ =>
                    _progress.Report(file.SlotsRead, "slots", file.Progress)
                )
            ),
        ];
        if (settings.DataRate == DataRate.Custom)
            settings.CustomColumns = Channels[0].Columns;
    }

    public DecoderSettings Settings { get; }

    public IRowSource[] Channels { get; }

    public int Slots => _files.Max(file => file.SlotsRead);

    /// <summary>A channel that is read without showing progress.</summary>
    public IRowSource Quiet(int channel) => _files[channel];

    /// <summary>Reads a whole channel into memory.</summary>
    public FlagMatrix Load(int channel, int maxSlots)
    {
        FlagMatrix matrix = FlagMatrix.Load(Channels[channel], maxSlots + 1);
        _progress.Dispose();
        return matrix.Slots <= maxSlots
            ? matrix
            : throw new InputException(
                _files[channel].Name,
                $"this needs the matrix in memory, which limits it to {maxSlots:N0} slots. Split it."
            );
    }

    public void Dispose()
    {
        _progress.Dispose();
        _files.ForEach(file => file.Dispose());
    }
}
