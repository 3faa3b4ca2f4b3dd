using Emulator.Plants;
using Emulator.Simulation.Protocol;
using Emulator.Simulation.Values;

namespace Emulator.Simulation.Running;

/// <summary>Judges the checks whose values are on several buses, after each window, from the samples that the buses report.</summary>
internal sealed class CrossJudge
{
    private readonly Exchange _exchange;
    private readonly ValueBoard _board = new();
    private readonly Judge _judge;
    private readonly HashSet<string> _followed = [];

    [NotSaved]
    private Happenings _window = new();

    public CrossJudge(Plant plant, Exchange exchange)
    {
        _exchange = exchange;
        _judge = new Judge(plant, null, _board, violation => _window.Violations.Add(violation), outcome => _window.Outcomes.Add(outcome));
    }

    public SimTime Deadline => SimTime.Max(_judge.Deadline, _exchange.Now);

    public IReadOnlyList<Reaction> Reactions => _judge.Reactions;

    /// <summary>Has these values reported from now on, whenever they change.</summary>
    public void Follow(IEnumerable<ValueRef> values)
    {
        foreach (var value in values.Where(value => _followed.Add(value.Name)))
        {
            _board.CellOf(value.Name);
            _exchange.Post(value.Bus, new FollowValue(value.Name));
        }
    }

    public void Await(AwaitCondition? awaited) => _judge.Await(awaited);

    /// <summary>Adds its own violations and outcomes to a window that began at <paramref name="from"/>.</summary>
    public void Review(Happenings window, SimTime from)
    {
        _window = window;
        var now = from;
        foreach (var sample in window.Samples)
        {
            if (sample.Time > now)
            {
                EvaluateUpTo(now, sample.Time - new SimTime(1));
                now = sample.Time;
            }

            if (_board.CellOf(sample.Name).Set(sample.Value))
            {
                _judge.Reconsider();
            }
        }

        EvaluateUpTo(now, _exchange.Now);
    }

    private void EvaluateUpTo(SimTime changedAt, SimTime limit)
    {
        while (_judge.Deadline <= limit)
        {
            _judge.Evaluate(SimTime.Max(changedAt, _judge.Deadline));
        }
    }
}
