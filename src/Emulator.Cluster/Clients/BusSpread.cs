using Emulator.Plants;
using Emulator.Plants.Checks;
using Emulator.Simulation.Running;

namespace Emulator.Cluster.Clients;

/// <summary>Shares a plant's buses out by their estimated load.</summary>
internal sealed class BusSpread
{
    /// <summary>Buses that are joined more closely stay on one host.</summary>
    private static readonly SimTime ShortestLatency = SimTime.FromMilliseconds(5);

    /// <summary>What a node's own timers and signals count for, in frames a second.</summary>
    private const double LoadOfNode = 20;

    private readonly (int[] Buses, double Load)[] _groups;

    public BusSpread(Plant plant)
    {
        var groupOf = plant.Buses.Select(bus => bus.Index).ToArray();
        var signals = plant.SignalLatency < ShortestLatency ? Exchange.RemoteInputs(plant).Select(link => (link.Input.Bus, link.Reader)) : [];
        var bridges = plant.Bridges.Where(bridge => bridge.Latency < ShortestLatency).Select(bridge => (bridge.From, bridge.To));
        foreach (var (from, to) in bridges.Concat(signals))
        {
            groupOf.AsSpan().Replace(groupOf[from], groupOf[to]);
        }

        var traffic = plant.Nodes.ToLookup(node => node.Bus, node => new Traffic(node, plant.Source.Names.ShapeOf(node.Name)));
        _groups =
        [
            .. plant.Buses.Select(bus => bus.Index).GroupBy(bus => groupOf[bus])
                .Select(group => (Buses: group.ToArray(), Load: group.Sum(bus => LoadOf([.. traffic[bus]])))).OrderByDescending(group => group.Load),
        ];
    }

    /// <summary>The heaviest group goes first, each to the host that would then finish soonest. Of equals, the earlier host gets it.</summary>
    /// <returns>For each host, its buses in order.</returns>
    public int[][] Over(IReadOnlyList<int> threadsOfHosts)
    {
        var (loads, buses) = (new double[threadsOfHosts.Count], threadsOfHosts.Select(_ => new List<int>()).ToArray());
        foreach (var group in _groups)
        {
            // A bus runs on one thread, so more threads than buses are no help.
            var host = Enumerable.Range(0, loads.Length)
                .MinBy(at => ((loads[at] + group.Load) / Math.Min(threadsOfHosts[at], buses[at].Count + group.Buses.Length), buses[at].Count));
            loads[host] += group.Load;
            buses[host].AddRange(group.Buses);
        }

        return [.. buses.Select(list => list.Order().ToArray())];
    }

    private static double LoadOf(Traffic[] nodes)
    {
        var syncs = nodes.Sum(node => node.Sync?.PerSecond ?? 0);
        return LoadOfNode + nodes.Sum(node => LoadOfNode + node.Sent(syncs).Sum(flow => flow.PerSecond));
    }
}
