using Emulator.Plants;
using Emulator.Simulation.Actors;
using Emulator.Simulation.Protocol;

namespace Emulator.Simulation.Stations;

/// <summary>All the state of one bus: a part for each actor. Between windows no actor runs, and it can be looked at or saved.</summary>
internal sealed class SegmentState
{
    private readonly Wiring _wiring;

    public SegmentState(Wiring wiring)
    {
        _wiring = wiring;
        Bus = new BusStation(wiring);
        Tester = new Tester(wiring);
        Nodes = [.. wiring.Layout.Nodes.Select(node => new NodeStation(node, wiring))];
        Border = new Border(wiring);
        World = new World(wiring);
    }

    /// <summary>The time at which it was saved.</summary>
    public SimTime Now { get; set; }

    public bool HasSeenFault { get; set; }

    public BusStation Bus { get; }

    public Tester Tester { get; }

    public NodeStation[] Nodes { get; }

    public Border Border { get; }

    public World World { get; }

    public NodeStation Node(string name) => Nodes[_wiring.Layout.PortOf(name) - SegmentLayout.FirstNodePort];

    public double Read(ValueRef value) => value.Kind switch
    {
        ValueKind.Load => Bus.RecentLoad,
        ValueKind.Signal => World.Read(value),
        _ => Node(value.Node).Read(value),
    };

    public BusSnapshot Snapshot() => Bus.Snapshot() with { Nodes = [.. Nodes.Select(node => node.Snapshot())], Reactions = World.Reactions };
}
