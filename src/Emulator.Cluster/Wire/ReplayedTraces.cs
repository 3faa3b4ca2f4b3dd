using Emulator.Plants;

namespace Emulator.Cluster.Wire;

/// <summary>A trial's steps run on the host, so the traces that they replay travel with the plant. A host never opens such a path.</summary>
internal static class ReplayedTraces
{
    public const int MostBytes = 100 << 20;

    /// <exception cref="InputException">They are too large, or unreadable.</exception>
    public static Dictionary<string, byte[]> Collect(IEnumerable<Step> steps)
    {
        var (traces, total) = (new Dictionary<string, byte[]>(), 0L);
        foreach (var step in ReplaysIn(steps).DistinctBy(step => step.Path))
        {
            try
            {
                total += new FileInfo(step.Path).Length;
                traces[step.Path] = total <= MostBytes
                    ? File.ReadAllBytes(step.Path)
                    : throw new InputException($"a campaign on a cluster can replay at most {MostBytes >> 20} MiB of traces", step.Location);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw new InputException($"cannot read the trace: {error.Message}", step.Location);
            }
        }

        return traces;
    }

    /// <exception cref="InputException">A trace is missing.</exception>
    public static Step[] Attach(IEnumerable<Step> steps, IReadOnlyDictionary<string, byte[]> traces) =>
    [
        .. steps.Select(step => step switch
        {
            ReplayStep replay => replay with
            {
                Content = traces.GetValueOrDefault(replay.Path)
                    ?? throw new InputException("this trace was not sent with the plant", replay.Location),
            },
            RepeatStep repeat => repeat with { Steps = Attach(repeat.Steps, traces) },
            _ => step,
        }),
    ];

    private static IEnumerable<ReplayStep> ReplaysIn(IEnumerable<Step> steps) =>
        steps.SelectMany(step => step is RepeatStep repeat ? ReplaysIn(repeat.Steps) : step is ReplayStep replay ? [replay] : []);
}
