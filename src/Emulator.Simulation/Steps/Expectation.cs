using Emulator.Plants;
using Emulator.Simulation.Protocol;
using Emulator.Simulation.Running;
using Emulator.Simulation.Values;

namespace Emulator.Simulation.Steps;

/// <summary>An <c>expect</c> step: waits for its condition to come true, then for it not to turn false.</summary>
internal sealed class Expectation(Exchange exchange, CrossJudge judge)
{
    private const int Coming = 1;
    private const int Staying = 2;

    /// <summary>A condition over several buses is judged after each window, so its step ends on the next multiple of this.</summary>
    private static readonly SimTime CrossGrid = SimTime.FromMilliseconds(1);

    private readonly Exchange _exchange = exchange;

    [NotSaved]
    private readonly CrossJudge _judge = judge;
    private SimTime _limit;

    public Progress Continue(ExpectStep step, int phase, Outcome? outcome)
    {
        var (condition, home) = (step.Condition, Judge.HomeOf(step.Condition.Inputs));
        if (phase == 0 && step is not { Within: null, For: not null })
        {
            return Begin(condition, home, Coming, step.Within ?? SimTime.Zero);
        }

        if (phase == 0 || (phase == Coming && outcome is not null))
        {
            return step.For is { } length ? Begin(condition, home, Staying, length) : Progress.Done;
        }

        if (outcome is not null)
        {
            return Progress.Failed($"it was false after {outcome.Time - (_limit - step.For.GetValueOrDefault())}: {outcome.Values}");
        }

        if (_exchange.Now < _limit)
        {
            return Progress.Sleeps(SimTime.Min(_limit, _exchange.Now.NextMultipleOf(CrossGrid)), phase);
        }

        Tell(home, null);
        if (phase == Staying)
        {
            return Progress.Done;
        }

        var values = Formula.Show(condition.Inputs.Zip(_exchange.Read(condition.Inputs)));
        return Progress.Failed(values.Length == 0 ? "it is false" : step.Within is null ? values : $"after {step.Within}, {values}");
    }

    private Progress Begin(Expression condition, int? home, int phase, SimTime length)
    {
        _limit = _exchange.Now + length;
        _judge.Follow(home is null ? condition.Inputs : []);
        Tell(home, new AwaitCondition(condition.Text, Wanted: phase == Coming));
        return Progress.Awaits(home, home is null ? _exchange.Now : _limit, phase);
    }

    private void Tell(int? home, AwaitCondition? awaited)
    {
        if (home is null)
        {
            _judge.Await(awaited);
        }

        // For a condition over several buses this does nothing but make a window, after which it is judged.
        _exchange.Post(home ?? 0, home is null || awaited is null ? new StopAwaiting() : awaited);
    }
}
