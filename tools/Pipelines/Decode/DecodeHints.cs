using OnboardDecoder.Firmware;

namespace OnboardDecoder.Pipelines;

/// <summary>Says what share of the busy cells a decode explained, and why it may have missed the rest.</summary>
internal sealed class DecodeHints(DecodeJob job, CellCounts counts)
{
    // A right decode of real air explains about nine tenths of all but the noise. With I and Q swapped, false frames
    // explain up to two thirds. These limits were set between such cases, of which docs/decoding.md lists some.
    private const double LowShareInRealAir = 0.8;

    // In the paper's model a frame that crosses the matrix's edge is not reported, so a short matrix explains less.
    private const double LowShareWhenSlotted = 0.25;

    // No usable detector has so much noise. In so busy a matrix, hops also run together and leave few marks.
    private const double DensityBeyondNoise = 0.15;

    private const double InterferenceWorthAWord = 0.05;

    private const string RightCells = "a row for each 102.4 ms and a column for each 488 Hz";

    private readonly DecoderSettings _settings = job.Settings;

    /// <summary>
    /// The work that the firmware skipped and the reports that it lost, which leave cells unexplained too.
    /// </summary>
    public Overload? Overload { get; init; }

    private bool IsLow => counts.ExplainedShare < (_settings.IsAir ? LowShareInRealAir : LowShareWhenSlotted);

    private bool SignalsAreLeft
    {
        get
        {
            // A slotted hop is a single cell, so only their number tells hops from noise.
            if (!_settings.IsAir)
                return BusyShare.ShowsSignals(counts.Unexplained, counts.Untouched);
            if (counts.UnexplainedDensity > DensityBeyondNoise)
                return true;

            return counts.NarrowMarks.ShowMissedSignals(counts) || counts.BroadMarks.ShowMissedSignals(counts);
        }
    }

    public void Write(TextWriter messages, long frames)
    {
        if (counts.Busy > 0)
            WriteShare(messages, frames);
        WriteInterference(messages, frames);
    }

    /// <summary>Rounds down, so that 100% means all.</summary>
    private static long Percent(long part, long whole) => 100 * part / whole;

    private void WriteShare(TextWriter messages, long frames)
    {
        long explained = counts.Busy - counts.Unexplained;
        string share =
            explained == 0
                ? "No frame explains the busy cells."
                : $"Frames explain {Percent(explained, counts.Busy)}% of the busy cells.";
        if (!IsLow)
        {
            messages.WriteLine(share);
        }
        else if (Overload?.Blame() is string limit)
        {
            // What is left says nothing about the matrix, since much of it was never searched.
            messages.WriteLine($"{share} {limit}");
        }
        else if (!SignalsAreLeft)
        {
            string left = explained == 0 ? "They" : "The rest";
            messages.WriteLine($"{share} {left} look like noise or splatter.");
        }
        else
        {
            string doubt = frames == 0 ? "" : ", and those found may be false";
            messages.WriteLine($"{share} Signals seem to have been missed{doubt}. The usual causes:");
            foreach (string cause in Causes())
                messages.WriteLine($"  - {cause}");
        }
    }

    private void WriteInterference(TextWriter messages, long frames)
    {
        long allBusy = counts.Busy + counts.Interference;
        if (counts.Interference <= InterferenceWorthAWord * allBusy)
            return;

        messages.WriteLine(
            $"{Percent(counts.Interference, allBusy)}% of all busy cells lie in wide runs or steady columns, "
                + "as interference does, and were not counted."
        );
        if (frames == 0 && BusyShare.ShowsSignals(counts.Interference, counts.Interference + counts.Untouched))
        {
            messages.WriteLine(
                "If there was no interference, check that a free cell holds 0, "
                    + $"and that the matrix is not transposed, and has {RightCells}."
            );
        }
    }

    private IEnumerable<string> Causes()
    {
        if (Overload is { HasOccurred: true })
            yield return "The firmware left work undone or lost reports, as its counts show.";

        int matrixGuard = (job.Channels[0].Columns - _settings.Grids * _settings.Positions) / 2;
        if (_settings.IsAir && matrixGuard > _settings.Guard)
            yield return "Frames lie beyond --max-offset. Leave it out to search the whole guard band.";

        yield return "I and Q are swapped, which mirrors the columns. Make the matrix again with flags --swap-iq.";
        yield return $"The matrix is transposed, or does not have {RightCells}.";
        yield return WrongSequences();

        // Only a matrix with room for Doppler can have come from orbit.
        if (_settings.IsAir && _settings.MaxDrift == 0 && matrixGuard > DecoderSettings.UsualGuard)
            yield return "The frames drift, as they do in orbit. Try --max-drift 300.";

        yield return "The cells hold other signals, or frames that are too weak or too crowded to find.";
    }

    private string WrongSequences()
    {
        DataRate rate = _settings.DataRate;
        if (rate == DataRate.Custom)
            return "The hop table is not the transmitters'.";
        if (!_settings.IsAir)
            return $"The data rate is not {rate}, or frames are not slotted with {_settings.Fragments} fragments.";
        if (_settings.HearsBothRates)
            return $"The data rate is neither {rate} nor {_settings.FastestRate}.";

        DataRate slower = rate.IsFast() ? rate - 1 : rate;
        bool hasPartner = slower.FastPartner() != slower;
        string advice = hasPartner ? $" Try --data-rate {slower},{slower.FastPartner()}." : "";
        return $"The data rate is not {rate}, or not that alone.{advice}";
    }
}
