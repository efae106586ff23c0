using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Study;

/// <summary>What every study needs: a folder for its results, and all cores for its seeded runs.</summary>
/// <param name="OnProgress">Told the runs done and their total.</param>
public sealed record Campaign(string Folder, bool IsQuick, int Seed, Action<int, int> OnProgress)
{
    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>Does each job with a generator of its own, so that the number of cores changes no result.</summary>
    public List<TRow> Run<TJob, TRow>(IReadOnlyList<TJob> jobs, Func<TJob, Random, IEnumerable<TRow>> work)
    {
        var seeds = new Random(Seed);
        Random[] generators = [.. jobs.Select(_ => new Random(seeds.Next()))];
        var rowsByJob = new TRow[jobs.Count][];
        int done = 0;

        void DoJob(int index)
        {
            rowsByJob[index] = [.. work(jobs[index], generators[index])];
            OnProgress(Interlocked.Increment(ref done), jobs.Count);
        }

        // The order is shuffled, so that the share done tells the share of the time.
        OnAllCores(Enumerable.Range(0, jobs.Count).Shuffle(), DoJob);
        return [.. rowsByJob.SelectMany(rows => rows)];
    }

    public void WriteCsv(string name, string header, IEnumerable<string> rows)
    {
        OutputFile.Write(PathOf(name), file =>
        {
            foreach (string row in rows.Prepend(header))
                file.Text.WriteLine(row);
        });
    }

    /// <summary>The same as <see cref="Run"/>, for jobs that each give one row.</summary>
    internal List<TRow> Measure<TJob, TRow>(IReadOnlyList<TJob> jobs, Func<TJob, Random, TRow> measure) =>
        Run<TJob, TRow>(jobs, (job, random) => [measure(job, random)]);

    private static void OnAllCores(IEnumerable<int> indices, Action<int> work)
    {
        // Jobs differ widely in length, so each core takes one at a time.
        Partitioner<int> oneAtATime = Partitioner.Create(indices, EnumerablePartitionerOptions.NoBuffering);
        var options = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        try
        {
            Parallel.ForEach(oneAtATime, options, work);
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
    }
}
