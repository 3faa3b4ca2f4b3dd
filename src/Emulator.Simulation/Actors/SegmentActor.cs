using Akka.Actor;
using Emulator.Plants;
using Emulator.Simulation.Protocol;
using Emulator.Simulation.Stations;

namespace Emulator.Simulation.Actors;

/// <summary>Starts and supervises the actors of one bus, and hands each command to those it concerns.</summary>
internal sealed class SegmentActor(SegmentState state, Wiring wiring) : UntypedActor
{
    /// <summary>Within an instant, the bus's alarm goes first. The world's goes last, so that checks see values that have settled.</summary>
    public static int SlotsOf(SegmentState state) => 4 + state.Nodes.Sum(node => 1 + node.Blocks.Count);

    protected override void PreStart()
    {
        wiring.HasSeenFault = state.HasSeenFault;
        wiring.Bus = Context.ActorOf(wiring.Of(() => new BusActor(state.Bus, wiring, slot: 0)), "bus");
        wiring.Ports[SegmentLayout.TesterPort] = Context.ActorOf(wiring.Of(() => new TesterActor(state.Tester, wiring, slot: 1)), "tester");
        var slots = 2;
        foreach (var node in state.Nodes)
        {
            var slot = slots;
            wiring.Ports[node.Port] = Context.ActorOf(wiring.Of(() => new NodeActor(node, wiring, slot)), PlantActor.NameOf("node", node.Name));
            slots += 1 + node.Blocks.Count;
        }

        wiring.Border = Context.ActorOf(wiring.Of(() => new BorderActor(state.Border, wiring, slots)), "border");
        wiring.World = Context.ActorOf(wiring.Of(() => new WorldActor(state.World, wiring, slots + 1)), "world");
        wiring.Ports.AsSpan(wiring.Layout.FirstBridgePort).Fill(wiring.Border);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case PowerUp:
                foreach (var node in state.Nodes)
                {
                    Wiring.Send(wiring.Ports[node.Port], message);
                }

                Wiring.Send(wiring.World, message);
                break;
            case SendFrame or JoinBus or LeaveBus or AwaitDrain: Wiring.Send(wiring.Bus, message); break;
            case BeginSdo or BeginLss or AwaitFrame: Wiring.Send(wiring.Tester, message); break;
            case AwaitCondition or StartSignals or HoldValue or FollowValue: Wiring.Send(wiring.World, message); break;
            case TypeAtConsole typing: Wiring.Send(wiring.Node(typing.Node), message); break;
            case StartFault start:
                wiring.HasSeenFault = state.HasSeenFault = true;
                wiring.Note(EventKind.FaultStarted, start.Fault.Target, Faults.Describe(start.Fault));
                Wiring.Send(SuffererOf(start.Fault), message);
                break;
            case EndFault end:
                wiring.Note(EventKind.FaultEnded, end.Fault.Target, Faults.Describe(end.Fault));
                Wiring.Send(SuffererOf(end.Fault), message);
                break;
            case StopAwaiting:
                Wiring.Send(wiring.Tester, message);
                Wiring.Send(wiring.World, message);
                break;
            default: Unhandled(message); break;
        }
    }

    protected override SupervisorStrategy SupervisorStrategy() => new SegmentSupervision(wiring);

    private IActorRef SuffererOf(FaultSpec fault) => BusFaults.Handles(fault.Kind) ? wiring.Bus : wiring.Node(fault.Node);

    /// <summary>A node that throws is restarted, as by a watchdog. Anything else that throws ends the run.</summary>
    private sealed class SegmentSupervision(Wiring wiring) : OneForOneStrategy(-1, -1, _ => Directive.Restart, loggingEnabled: false)
    {
        protected override Directive Handle(IActorRef child, Exception exception)
        {
            if (exception is not ActorInitializationException && child.Path.Name.StartsWith("node-", StringComparison.Ordinal))
            {
                return Directive.Restart;
            }

            wiring.Clock.Abort(exception);
            return Directive.Stop;
        }
    }
}
