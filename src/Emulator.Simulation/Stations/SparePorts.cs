using Emulator.Can;
using Emulator.Can.Bus;

namespace Emulator.Simulation.Stations;

/// <summary>Controllers that come and go during a run, each known by a key above 0. A released port is used again.</summary>
internal sealed class SparePorts(CanBus bus)
{
    private const long Free = 0;

    [NotSaved]
    private readonly CanBus _bus = bus;
    private readonly List<Lease> _leases = [];

    public IEnumerable<Lease> Taken => _leases.Where(lease => lease.Key != Free);

    public int? PortOf(long key) => IndexOf(key) is >= 0 and var at ? _leases[at].Port : null;

    /// <summary>0 for a port that is not one of these.</summary>
    public long KeyOf(int port) => _leases.Find(lease => lease.Port == port).Key;

    public int Take(long key, BitRate rate, ControllerKind kind)
    {
        var port = PortOf(key) ?? PortOf(Free) ?? _bus.Attach(kind);
        _leases.RemoveAll(lease => lease.Port == port);
        _leases.Add(new Lease(key, port));
        _bus.Reset(port, rate, kind);
        _bus.Controllers[port].Overflows = 0;
        return port;
    }

    public void Release(long key)
    {
        if (IndexOf(key) is >= 0 and var at)
        {
            _bus.Reset(_leases[at].Port, null);
            _leases[at] = _leases[at] with { Key = Free };
        }
    }

    private int IndexOf(long key) => _leases.FindIndex(lease => lease.Key == key);

    internal readonly record struct Lease(long Key, int Port);
}
