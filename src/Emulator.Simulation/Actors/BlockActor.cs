using Akka.Actor;
using Emulator.CanOpen.Application;
using Emulator.Simulation.VirtualTime;

namespace Emulator.Simulation.Actors;

/// <summary>A timer bank, PID loop or lookup table. It stands still while its node hangs.</summary>
internal sealed class BlockActor(Block block, bool isFrozen, VirtualTimeDispatcher clock, int slot) : TimedActor(clock, slot)
{
    private readonly IActorRef _node = Context.Parent;
    private bool _isFrozen = isFrozen;

    private SimTime Deadline => _isFrozen ? SimTime.Never : block.Deadline;

    protected override SimTime Started() => Deadline;

    protected override SimTime Handle(object message)
    {
        if (message is Freeze freeze)
        {
            _isFrozen = freeze.IsFrozen;
        }
        else if ((message is Wake ? block.Tick(Now) : block.Receive(Now, message)) is { } result)
        {
            Wiring.Send(_node, result);
        }

        return Deadline;
    }
}
