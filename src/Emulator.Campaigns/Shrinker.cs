using Emulator.Campaigns.Trials;
using Emulator.Plants;
using Emulator.Simulation.Running;

namespace Emulator.Campaigns;

/// <summary>A scenario, and how it fails.</summary>
internal sealed record Counterexample(Scenario Scenario, Failure Failure);

/// <summary>
/// Makes a failure of one check as simple as it can: the fewest faults, then the shortest, at the roundest times. It runs one
/// trial at a time, and keeps a change only if the same check still fails.
/// </summary>
internal sealed class Shrinker(ITrialRunner runner, RunSettings settings, string check, CancellationToken cancel)
{
    private const int MostTrials = 2000;

    /// <summary>Each trial that hangs costs the runner's whole patience.</summary>
    private const int MostHangs = 6;
    private const int MostRounds = 6;

    /// <summary>Up to this many faults, each alone and each pair is tried too, since one fault may mask another.</summary>
    private const int MostToPair = 12;

    private readonly Dictionary<string, Failure?> _known = [];
    private int _hangs;

    /// <param name="examples">Scenarios that failed the check.</param>
    /// <returns>Null if none fails again, which only a trial that was too slow can cause.</returns>
    public async Task<Counterexample?> ShrinkAsync(IEnumerable<Scenario> examples)
    {
        Counterexample? best = null;
        foreach (var example in examples)
        {
            if (best is not { Scenario.Drawn.Count: <= 1 } && await TryAsync(example) is { } failing)
            {
                var fewest = await DropFaultsAsync(failing);
                best = best is null || fewest.Scenario.Drawn.Count < best.Scenario.Drawn.Count ? fewest : best;
            }
        }

        Counterexample? before = null;
        for (var round = 0; round < MostRounds && best is not null && !ReferenceEquals(best, before); round++)
        {
            before = best;
            best = await FirstAsync(best, best.Scenario.Seed == settings.Seed ? [] : [best.Scenario with { Seed = settings.Seed }]);

            // Long faults have room to move, so each round moves them before it shortens them.
            best = await DropFaultsAsync(await ShortenAsync(await RoundAsync(best)));
        }

        return best;
    }

    private static Scenario Changed(Scenario scenario, Func<int, FaultSpec, FaultSpec> change) =>
        scenario with { Drawn = [.. scenario.Drawn.Select((drawn, index) => drawn with { Fault = change(index, drawn.Fault) })] };

    private async Task<Counterexample> DropFaultsAsync(Counterexample failing)
    {
        var (whole, all) = (failing.Scenario, failing.Scenario.Drawn);
        for (Counterexample? before = null; !ReferenceEquals(failing, before);)
        {
            before = failing;
            for (var index = failing.Scenario.Drawn.Count - 1; index >= 0; index--)
            {
                failing = await FirstAsync(failing, [failing.Scenario with { Drawn = [.. failing.Scenario.Drawn.Where((_, at) => at != index)] }]);
            }
        }

        var small = all.Select(DrawnFault[] (one) => [one])
            .Concat(all.SelectMany((one, index) => all.Skip(index + 1).Select(DrawnFault[] (other) => [one, other])))
            .Where(subset => all.Count <= MostToPair && subset.Length < failing.Scenario.Drawn.Count);
        return await FirstAsync(failing, small.Select(subset => whole with { Drawn = subset }));
    }

    private async Task<Counterexample> ShortenAsync(Counterexample failing)
    {
        for (var index = 0; index < failing.Scenario.Drawn.Count; index++)
        {
            var (scenario, fault) = (failing.Scenario, failing.Scenario.Drawn[index].Fault);
            var lengths = RoundTimes.Lengths(fault.For ?? SimTime.Max(failing.Failure.Time - fault.At, SimTime.Zero) + RoundTimes.Shortest);

            // The shortest goes first, because many faults do their harm by merely happening.
            for (var (low, high, probe) = (0, lengths.Count, 0); low < high && lengths[probe] != fault.For; probe = (low + high) / 2)
            {
                var shorter = await TryAsync(Changed(scenario, (at, each) => at == index ? each with { For = lengths[probe] } : each));
                (low, high, failing) = shorter is null ? (probe + 1, high, failing) : (low, probe, shorter);
            }
        }

        return failing;
    }

    private async Task<Counterexample> RoundAsync(Counterexample failing)
    {
        // Faults that must overlap can only move together.
        if (failing.Scenario is { Drawn: [var first, _, ..] } together)
        {
            var shifted = RoundTimes.Starts(first.Fault.At, first.Starts, [])
                .Select(start => Changed(together, (_, fault) => fault with { At = fault.At + start - first.Fault.At }))
                .Where(moved => moved.Drawn.All(drawn => drawn.Fault.At >= drawn.Starts.Low && drawn.Fault.At <= drawn.Starts.High));
            failing = await FirstAsync(failing, shifted);
        }

        for (var index = 0; index < failing.Scenario.Drawn.Count; index++)
        {
            var (scenario, drawn) = (failing.Scenario, failing.Scenario.Drawn[index]);
            var starts = RoundTimes.Starts(drawn.Fault.At, drawn.Starts, scenario.Faults.Select(other => other.At));
            failing = await FirstAsync(failing, starts.Select(start => Changed(scenario, (at, each) => at == index ? each with { At = start } : each)));
        }

        return failing;
    }

    private async Task<Counterexample> FirstAsync(Counterexample otherwise, IEnumerable<Scenario> candidates)
    {
        foreach (var candidate in candidates)
        {
            if (await TryAsync(candidate) is { } failing)
            {
                return failing;
            }
        }

        return otherwise;
    }

    private async Task<Counterexample?> TryAsync(Scenario scenario)
    {
        var key = $"{scenario.Seed} {string.Join(' ', scenario.Faults.Select(Faults.ToYaml))}";
        if (!_known.TryGetValue(key, out var failure) && _known.Count < MostTrials && _hangs < MostHangs)
        {
            var result = await runner.RunAsync(scenario.ToSpec(settings.Length) with { WantsFrames = true }, cancel);
            _hangs += result.Failures.Count(found => found.Check == TrialResult.ReturnsCheck);
            _known[key] = failure = result.Failures.FirstOrDefault(found => found.Check == check);
        }

        return failure is null ? null : new Counterexample(scenario, failure);
    }
}
