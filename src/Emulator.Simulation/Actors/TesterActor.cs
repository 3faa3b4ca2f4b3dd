using Emulator.Simulation.Protocol;
using Emulator.Simulation.Stations;
using Emulator.Simulation.VirtualTime;

namespace Emulator.Simulation.Actors;

/// <summary>Carries out the SDO and LSS transfers of steps and gateways, and watches for expected frames.</summary>
internal sealed class TesterActor(Tester tester, Wiring wiring, int slot) : TimedActor(wiring.Clock, slot)
{
    protected override SimTime Started() => tester.Deadline;

    protected override SimTime Handle(object message)
    {
        tester.BeginTurn(Now);
        switch (message)
        {
            case Wake: break;
            case FrameMessage carrier:
                var (errand, _, frame) = wiring.Open(carrier);
                tester.Hear(errand, frame);
                break;
            case BeginSdo transfer: tester.Begin(transfer); break;
            case BeginLss request: tester.Begin(request); break;
            case AwaitFrame awaited: tester.Pattern = awaited.Pattern; break;
            case StopAwaiting: tester.Pattern = null; break;
            default: Unhandled(message); break;
        }

        tester.EndTurn();
        return tester.Deadline;
    }
}
