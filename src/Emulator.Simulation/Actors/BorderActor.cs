using Emulator.Simulation.Protocol;
using Emulator.Simulation.Stations;
using Emulator.Simulation.VirtualTime;

namespace Emulator.Simulation.Actors;

/// <summary>This bus's ends of bridges, and of signals that cross buses.</summary>
internal sealed class BorderActor(Border border, Wiring wiring, int slot) : TimedActor(wiring.Clock, slot)
{
    protected override SimTime Started() => border.Deadline;

    protected override SimTime Handle(object message)
    {
        switch (message)
        {
            case Wake: border.Release(Now); break;
            case FrameMessage carrier:
                var (_, port, frame) = wiring.Open(carrier);
                border.PickUp(Now, port, frame);
                break;
            case List<Crossing> crossings: border.Expect(crossings); break;
            default: Unhandled(message); break;
        }

        return border.Deadline;
    }
}
