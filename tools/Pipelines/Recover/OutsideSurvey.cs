using OnboardDecoder.Firmware;
using OnboardDecoder.Recordings;
using OnboardDecoder.Signals;

namespace OnboardDecoder.Pipelines;

/// <summary>Tells the user how far from the named channel the signals outside it lie.</summary>
internal sealed class OutsideSurvey(RunContext run, OutsideWatch watch, DecoderSettings settings)
{
    // The part that is searched begins before the first burst's headers, and holds the longest frame.
    private const double LeadSeconds = 1;
    private const double SurveySeconds = 8;

    private const string Advice = "Leave out --data-rate to search the whole band";

    /// <param name="reopen">If given, a few seconds of the recording are searched whole, to name the channels.</param>
    public void Write(Func<ChannelRecording>? reopen, IReadOnlyList<uint> otherSyncWords)
    {
        if (watch.FirstSeconds is not double firstSeconds)
            return;

        if (reopen != null && !run.Stop.IsCancellationRequested)
        {
            using ChannelRecording recording = reopen();
            if (WriteChannels(recording, Math.Max(0, firstSeconds - LeadSeconds), otherSyncWords))
                return;
        }

        run.Messages.WriteLine(
            $"There are bursts outside the channel, {watch.Hertz.Lowest:F0} to {watch.Hertz.Highest:F0} Hz from its "
                + $"centre. They may be LR-FHSS or not. {Advice}."
        );
    }

    /// <summary>Returns whether any channel was heard.</summary>
    private bool WriteChannels(ChannelRecording recording, double fromSeconds, IReadOnlyList<uint> otherSyncWords)
    {
        (IqFile file, ChannelPlacement placement, _) = recording;
        double burstsOffsetHertz = placement.OffsetHertz + (watch.Hertz.Lowest + watch.Hertz.Highest) / 2;
        Band band = Band.Whole(file.SampleRate, placement.SwapIq, file.Name, burstsOffsetHertz);
        var recovery = new Recovery(new Excerpt(file.Until(run.Stop), fromSeconds), band, settings)
        {
            HearsAnyChannel = true,
            OtherSyncWords = otherSyncWords,
            Reception = Reception.Headers,
        };
        recovery.Run(_ => { });

        foreach (HeardChannel channel in recovery.Channels)
        {
            double hertz = band.OffsetHertz + channel.MiddleHertz - placement.OffsetHertz;
            run.Messages.WriteLine(
                $"Frames that are {channel.Layout.Kilohertz} kHz wide lie outside the channel, centred {hertz:F0} Hz "
                    + $"from its centre. {Advice}."
            );
        }

        return recovery.Channels.Count > 0;
    }

    /// <summary>The <see cref="SurveySeconds"/> of a recording from some time on.</summary>
    private sealed class Excerpt(IIqSource source, double fromSeconds) : IIqSource
    {
        private long _toSkip = (long)(fromSeconds * source.SampleRate);
        private long _left = (long)(SurveySeconds * source.SampleRate);

        public double SampleRate => source.SampleRate;

        public int Read(Span<float> i, Span<float> q)
        {
            while (_toSkip > 0)
            {
                int skipped = ReadAtMost(_toSkip, i, q);
                if (skipped == 0)
                    return 0;
                _toSkip -= skipped;
            }

            int count = ReadAtMost(_left, i, q);
            _left -= count;
            return count;
        }

        private int ReadAtMost(long most, Span<float> i, Span<float> q)
        {
            int count = (int)Math.Min(most, i.Length);
            return count == 0 ? 0 : source.Read(i[..count], q[..count]);
        }
    }
}
