using Akka.Actor;
using Emulator.CanOpen;
using Emulator.Plants;
using Emulator.Simulation.Actors;
using Emulator.Simulation.Checkpoints;
using Emulator.Simulation.Protocol;
using Emulator.Simulation.Stations;
using Emulator.Simulation.VirtualTime;

namespace Emulator.Simulation.Segments;

/// <summary>One bus with its actors and their dispatcher. Any thread may run it, one at a time.</summary>
internal sealed class Segment
{
    private readonly Wiring _wiring;
    private readonly SegmentState _state;
    private IActorRef _actor = ActorRefs.Nobody;

    /// <exception cref="InvalidDataException">The saved state does not fit the plant.</exception>
    public Segment(Plant plant, int bus, SegmentSetup setup, VirtualTimeDispatcher clock)
    {
        _wiring = new Wiring(new SegmentLayout(plant, bus), setup, clock);
        _state = new SegmentState(_wiring);
        if (setup.States.TryGetValue(bus, out var saved))
        {
            StateReader.Fill(_state, saved);
        }

        clock.Reset(SegmentActor.SlotsOf(_state), _state.Now);
    }

    public VirtualTimeDispatcher Clock => _wiring.Clock;

    public (string Name, Props Props) Blueprint =>
        (PlantActor.NameOf("segment", _wiring.Layout.Bus.Name), _wiring.Of(() => new SegmentActor(_state, _wiring)));

    /// <summary>Starts the actor made from <see cref="Blueprint"/>, and all below it.</summary>
    public void Start(IActorRef actor)
    {
        _actor = actor;
        Clock.RunSystemWork();

        // A new segment must not be judged before it has been powered up.
        if (_wiring.Setup.States.ContainsKey(_wiring.Layout.Bus.Index))
        {
            Clock.RunUntil(Clock.Now);
        }
    }

    public SegmentReport Advance(SegmentOrder order)
    {
        var report = _wiring.Report;
        report.Clear();
        (_wiring.WantsFrames, Clock.IsHalted) = (order.WantsFrames, false);
        if (order.Crossings.Count > 0)
        {
            Wiring.Send(_wiring.Border, order.Crossings);
        }

        // A segment with nothing to do is left out of windows, so its clock may be behind.
        if (Clock.Now < order.From)
        {
            Clock.RunUntil(order.From);
        }

        foreach (var command in order.Commands)
        {
            Wiring.Send(_actor, Addressed(command));
            Clock.RunUntil(Clock.Now);
        }

        if (order.Query is null || order.Crossings.Count > 0)
        {
            Clock.RunUntil(order.Until);
        }

        (report.Reached, report.NextEvent) = (Clock.Now, Clock.NextAlarm);
        if (order.Query is { } query)
        {
            Answer(query, report);
        }

        return report;
    }

    public void Stop()
    {
        (_actor as IInternalActorRef)?.Stop();
        Clock.RunSystemWork();
        Clock.Reset(0, SimTime.Zero);
    }

    // LSS may have given a node another ID than the plant file did.
    private SegmentCommand Addressed(SegmentCommand command) => command switch
    {
        SendNmt nmt => new SendFrame(Nmt.Frame(nmt.Command, nmt.Node is null ? null : _state.Node(nmt.Node).Id)),
        BeginSdo { Node: { } node } transfer => transfer with { Request = transfer.Request with { Server = _state.Node(node).Id } },
        _ => command,
    };

    private void Answer(Query query, SegmentReport report)
    {
        _state.Now = Clock.Now;
        report.Values = query.Values?.Select(name => _state.Read(_wiring.Layout.Plant.Names.Resolve(name))).ToArray();
        report.Snapshot = query.Snapshot ? _state.Snapshot() : null;
        report.Recent = query.Recent ? _state.Bus.Recent() : null;
        report.State = query.State ? StateWriter.Write(_state) : null;
    }
}
