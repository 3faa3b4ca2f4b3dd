using Emulator.Can;
using Emulator.Simulation.Actors;
using Emulator.Simulation.Protocol;

namespace Emulator.Simulation.Stations;

/// <summary>Reports the frames that bridges pick up, and holds what comes from other buses until it arrives.</summary>
internal sealed class Border(Wiring wiring)
{
    private readonly Wiring _wiring = wiring;

    // In order of arrival, source and bridge, and then as sent. How they were batched must not show.
    private readonly List<Crossing> _coming = [];
    private int _released;

    public SimTime Deadline => _released < _coming.Count ? _coming[_released].Time : SimTime.Never;

    public void PickUp(SimTime now, int port, in CanFrame frame)
    {
        var layout = _wiring.Layout;
        var bridge = layout.Bridges[port - layout.FirstBridgePort];
        _wiring.Report.Crossings.Add(new Crossing(now + layout.Plant.Bridges[bridge].Latency, layout.Bus.Index, bridge, frame));
    }

    public void Expect(List<Crossing> crossings)
    {
        _coming.RemoveRange(0, _released);
        _released = 0;
        foreach (var crossing in crossings)
        {
            var at = _coming.Count;
            while (at > 0 && Rank(_coming[at - 1]).CompareTo(Rank(crossing)) > 0)
            {
                at--;
            }

            _coming.Insert(at, crossing);
        }
    }

    public void Release(SimTime now)
    {
        while (Deadline <= now)
        {
            var crossing = _coming[_released++];
            if (crossing.Bridge < 0)
            {
                _wiring.SendValue(_wiring.World, crossing.Name, crossing.Value);
            }
            else
            {
                _wiring.Transmit(
                    _wiring.Layout.FirstBridgePort + Array.IndexOf(_wiring.Layout.Bridges, crossing.Bridge), crossing.Frame, confirm: false);
            }
        }
    }

    private static (long, int, int) Rank(in Crossing crossing) => (crossing.Time.Nanoseconds, crossing.Source, crossing.Bridge);
}
