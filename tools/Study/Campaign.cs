using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using OnboardDecoder.Recordings;

namespace OnboardDecoder.Study;

/// <summary>What every study needs: a folder for its results, and all cores for its seeded runs.</summary>
/// <param name="OnProgress">Told the runs done and their total.</param>
public sealed record Campaign(string Folder, bool IsQuick, int Seed, Action<int, int> OnProgress)
{
    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>Does each job with a generator of its own, so that results do not depend on the number of cores.</summary>
    public List<TRow> Run<TJob, TRow>(IReadOnlyList<TJob> jobs, Func<TJob, Random, IEnumerable<TRow>> work)
    {
        var seeds = new Random(Seed);
        Random[] generators = [.. jobs.Select(_ => new Random(seeds.Next()))];
        var rows = new TRow[jobs.Count][];
        int done = 0;
        try
        {
            // In shuffled order, so that the share done tells the share of the time.
            Parallel.ForEach(
                Partitioner.Create(Enumerable.Range(0, jobs.Count).Shuffle(), EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
                index =>
                {
                    rows[index] = [.. work(jobs[index], generators[index])];
                    OnProgress(Interlocked.Increment(ref done), jobs.Count);
                }
            );
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }

        return [.. rows.SelectMany(part => part)];
    }

    public void WriteCsv(string name, string header, IEnumerable<string> rows) => OutputFile.Write(PathOf(name), file =>
        {
            foreach (string row in rows.Prepend(header))
                file.Text.WriteLine(row);
        });
}
