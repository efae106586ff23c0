using System.Runtime.ExceptionServices;

namespace OnboardDecoder.Signals;

/// <summary>
/// Spreads independent jobs over all cores. Results keep the order of their jobs, so the number of cores changes none.
/// </summary>
internal static class Cores
{
    public static void ForEach(int jobs, Action<int> work)
    {
        if (jobs <= 0)
            return;

        // Jobs differ widely in length, so each core takes one at a time.
        int taken = 0;
        int NextJob() => Interlocked.Increment(ref taken) - 1;

        void TakeJobs(int worker)
        {
            for (int job = NextJob(); job < jobs; job = NextJob())
                work(job);
        }

        try
        {
            Parallel.For(0, Math.Min(jobs, Environment.ProcessorCount), TakeJobs);
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
    }

    public static TResult[] Map<TJob, TResult>(IReadOnlyList<TJob> jobs, Func<TJob, TResult> work)
    {
        var results = new TResult[jobs.Count];
        ForEach(jobs.Count, job => results[job] = work(jobs[job]));
        return results;
    }
}
