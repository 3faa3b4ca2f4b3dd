using Akka.Actor;
using Emulator.Can.Bus;
using Emulator.Simulation.Protocol;
using Emulator.Simulation.Stations;
using Emulator.Simulation.VirtualTime;

namespace Emulator.Simulation.Actors;

/// <summary>One CANopen node. Its blocks are its children, and take the slots after its own.</summary>
internal sealed class NodeActor(NodeStation station, Wiring wiring, int slot) : TimedActor(wiring.Clock, slot)
{
    private readonly int _slot = slot;

    protected override SimTime Started()
    {
        for (var i = 0; i < station.Blocks.Count && station.BlockActors[i] is null; i++)
        {
            var (block, blockSlot) = (station.Blocks[i], _slot + 1 + i);
            station.BlockActors[i] = Context.ActorOf(wiring.Of(() => new BlockActor(block, station.IsFrozen, wiring.Clock, blockSlot)), block.Name);
        }

        return station.Deadline;
    }

    protected override SimTime Handle(object message)
    {
        station.BeginTurn(Now);
        switch (message)
        {
            case Wake: break;
            case FrameMessage carrier:
                var (errand, _, frame) = wiring.Open(carrier);
                station.Hear(errand, frame);
                break;
            case ValueMessage carrier:
                var (name, value) = wiring.Open(carrier);
                station.Drive(name, value);
                break;
            case ControllerStatus status: station.SetStatus(status); break;
            case PowerUp: station.PowerUp(); break;
            case Track track: station.Track(track.Value); break;
            case StartFault start: station.StartFault(start); break;
            case EndFault end: station.EndFault(end.Key); break;
            case TypeAtConsole typing: station.Type(typing.Text); break;
            case Watchdog watchdog: station.Recover(watchdog.Cause); break;
            default: station.HearBlock(message); break;
        }

        station.EndTurn();
        return station.Deadline;
    }

    // The blocks stay, and Akka restarts them with their parent.
    protected override void PreRestart(Exception reason, object message) => Wiring.Send(Self, new Watchdog(reason));

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(-1, -1, _ => Directive.Escalate, loggingEnabled: false);
}
