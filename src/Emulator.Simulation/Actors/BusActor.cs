using Emulator.Simulation.Protocol;
using Emulator.Simulation.Stations;
using Emulator.Simulation.VirtualTime;

namespace Emulator.Simulation.Actors;

/// <summary>The broadcast router: every frame that wins the wire goes to each port whose acceptance filter takes it.</summary>
internal sealed class BusActor(BusStation station, Wiring wiring, int slot) : TimedActor(wiring.Clock, slot)
{
    protected override SimTime Started() => station.Deadline;

    protected override SimTime Handle(object message)
    {
        var bus = station.Bus;
        bus.Now = Now;
        switch (message)
        {
            case Wake: bus.Advance(); break;
            case FrameMessage carrier:
                var (errand, port, frame) = wiring.Open(carrier);
                bus.Transmit(port, frame, errand == FrameErrand.TransmitAndConfirm);
                break;
            case SendFrame send: station.Send(send); break;
            case SetFilter filter: bus.Accept(filter.Port, filter.Filter); break;
            case ResetController reset: bus.Reset(reset.Port, reset.Rate); break;
            case SwitchRate change: bus.SwitchRate(change.Port, change.Rate); break;
            case RecoverController recover: bus.Recover(recover.Port); break;
            case Monitor monitor: station.IsMonitored = monitor.IsOn; break;
            case JoinBus join: station.Join(join); break;
            case LeaveBus leave: station.Leave(leave.Guest); break;
            case AwaitDrain: station.AwaitDrain(); break;
            case Track track: station.TrackLoad(track.Value.Name); break;
            case StartFault start: station.Faults.Start(start); break;
            case EndFault end: station.Faults.End(end.Key); break;
            default: Unhandled(message); break;
        }

        station.EndTurn();
        return station.Deadline;
    }
}
