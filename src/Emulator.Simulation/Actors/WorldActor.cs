using Emulator.Simulation.Protocol;
using Emulator.Simulation.Stations;
using Emulator.Simulation.VirtualTime;

namespace Emulator.Simulation.Actors;

/// <summary>The physical side of a bus: its signals, and the checks on its values.</summary>
internal sealed class WorldActor(World world, Wiring wiring, int slot) : TimedActor(wiring.Clock, slot)
{
    protected override SimTime Started()
    {
        world.TrackAll();
        return world.Deadline;
    }

    protected override SimTime Handle(object message)
    {
        world.BeginTurn(Now);
        switch (message)
        {
            case Wake: world.Advance(); break;
            case ValueMessage carrier:
                var (name, value) = wiring.Open(carrier);
                world.Accept(name, value);
                break;
            case PowerUp: world.PowerUp(); break;
            case StartSignals start: world.Start(start.Signals); break;
            case HoldValue hold: world.Hold(hold.Name, hold.Value); break;
            case FollowValue follow: world.Follow(follow.Name); break;
            case AwaitCondition awaited: world.Await(awaited); break;
            case StopAwaiting: world.Await(null); break;
            default: Unhandled(message); break;
        }

        return world.Deadline;
    }
}
