using Emulator.Can;
using Emulator.Can.Bus;
using Emulator.Plants;
using Emulator.Simulation.Actors;
using Emulator.Simulation.Protocol;

namespace Emulator.Simulation.Stations;

/// <summary>The faults that act on the wire and on CAN controllers.</summary>
internal sealed class BusFaults(CanBus bus, Wiring wiring)
{
    [NotSaved]
    private readonly CanBus _bus = bus;
    private readonly Wiring _wiring = wiring;
    private readonly SparePorts _babblers = new(bus);
    private readonly List<StartFault> _rewirings = [];

    public static bool Handles(FaultKind kind) => kind is FaultKind.BitErrors or FaultKind.CorruptFrames or FaultKind.BusShort or FaultKind.BusCut
        or FaultKind.Babble or FaultKind.Disconnect or FaultKind.BusOff or FaultKind.WrongBitrate;

    /// <summary>A fault's own randomness, which no other fault can shift.</summary>
    public static RandomStream StreamOf(FaultSpec fault, Wiring wiring) =>
        new(wiring.Setup.Seed, $"fault {fault.Kind} {fault.Target} {fault.Id} {wiring.Clock.Now.Nanoseconds}");

    public void Start(StartFault start)
    {
        var (key, fault) = start;
        switch (fault.Kind)
        {
            case FaultKind.BitErrors:
                _bus.Disturb(new Disturbance(key, DisturbanceKind.Noise) { Chance = fault.Rate, Seed = StreamOf(fault, _wiring).Next() });
                break;
            case FaultKind.CorruptFrames: _bus.Disturb(new Disturbance(key, DisturbanceKind.Corruption) { Id = fault.Id, Remaining = fault.Count }); break;
            case FaultKind.BusShort: _bus.Disturb(new Disturbance(key, DisturbanceKind.Short)); break;
            case FaultKind.BusOff:
                _bus.Disturb(new Disturbance(key, DisturbanceKind.BadTransmitter) { Port = _wiring.Layout.PortOf(fault.Node), EndsAtBusOff = fault.For is null });
                break;
            case FaultKind.Babble:
                var port = _babblers.Take(key, _wiring.Layout.Bus.BitRate, new ControllerKind(1, RecoversAlone: true, IsSilent: true, Repeats: true));
                _bus.Transmit(port, CanFrame.Of(fault.Id.GetValueOrDefault(), 8, 0));
                break;
            default:
                _rewirings.Add(start);
                Rewire();
                break;
        }
    }

    public void End(long key)
    {
        _bus.Calm(key);
        _babblers.Release(key);
        if (_rewirings.RemoveAll(active => active.Key == key) > 0)
        {
            Rewire();
        }
    }

    // Nodes share a wire when the same faults part them from the tester.
    private void Rewire()
    {
        foreach (var node in _wiring.Layout.Nodes)
        {
            var (wire, rate) = (0UL, (BitRate?)null);
            foreach (var (key, fault) in _rewirings)
            {
                var parts = fault.Kind == FaultKind.BusCut
                    ? fault.Nodes.Contains(node.Name)
                    : fault.Kind == FaultKind.Disconnect && fault.Node == node.Name;
                wire ^= parts ? RandomStream.Mix((ulong)key) : 0;
                rate = fault.Kind == FaultKind.WrongBitrate && fault.Node == node.Name ? fault.BitRate : rate;
            }

            _bus.Rewire(_wiring.Layout.PortOf(node.Name), wire, rate);
        }
    }
}
