using System.Text;
using Emulator.Can;
using Emulator.Links.Live;
using Emulator.Simulation.Protocol;

namespace Emulator.Web.Api;

/// <summary>The plant in Prometheus's text format, version 0.0.4.</summary>
internal sealed class Metrics(LivePlant live)
{
    private const string Counted = "_total";

    /// <summary>The frames that the full queues of the bridges to a bus have lost.</summary>
    public static long LostOn(BusSnapshot bus) => bus.Bridges.Sum(bridge => bridge.Lost);

    public async Task WriteAsync(HttpContext context)
    {
        var watch = live.Plant.Watch.Distinct().ToList();
        var (time, buses, faults, values) =
            await live.InvokeAsync(run => (run.Now, run.Run.Snapshot(), run.Run.ActiveFaults.Count, run.Run.Read(watch)));
        var (text, pace, traffic) = (new StringBuilder(), live.Pace, live.Clients.Total);

        One("simulated_seconds_total", "Simulated time.", time.Seconds);
        One("speed", "Simulated seconds for each second of the wall clock, as asked for.", pace.Speed);
        One("paused", "1 while the plant is paused.", pace.IsPaused ? 1 : 0);
        One("behind_seconds", "How far the plant lags the wall clock now.", pace.Behind.TotalSeconds);
        One("slipped_seconds_total", "Wall time that the plant has given up catching up on.", pace.Slipped.TotalSeconds);
        One("active_faults", "Faults in force.", faults);
        One("failed_checks", "Checks that have failed at least once.", live.Failures.Count);
        One("clients", "Connected outside clients.", live.Clients.Connected.Count);
        One("client_sent_total", "Messages that clients have sent.", traffic.Sent);
        One("client_received_total", "Messages passed to clients.", traffic.Received);
        One("client_dropped_total", "Messages dropped because a client read too slowly.", traffic.Dropped);
        One("client_refused_total", "Messages from clients that made no sense.", traffic.Refused);
        One("client_lost_total", "Frames from clients that never reached the bus.", traffic.Lost);
        ByBus("bus_frames_total", "Frames carried.", bus => bus.Frames);
        ByBus("bus_error_frames_total", "Error frames.", bus => bus.ErrorFrames);
        ByBus("bus_lost_frames_total", "Frames lost in the full queues of bridges to this bus.", bus => LostOn(bus));
        ByBus("bus_busy_seconds_total", "Simulated time for which the bus was busy.", bus => bus.Busy.Seconds);
        ByBus("bus_load_ratio", "The busy share of the last whole 100 ms.", bus => bus.RecentLoad / 100);
        ByNode("node_state", "NMT state: -1 off, 0 booting, 4 stopped, 5 operational, 127 pre-operational.", node => (int)node.State);
        ByNode("node_tec", "Transmit error counter.", node => node.Controller.Tec);
        ByNode("node_rec", "Receive error counter.", node => node.Controller.Rec);
        ByNode("node_bus_off", "1 while the controller is bus-off.", node => node.Controller.State == ErrorState.BusOff ? 1 : 0);
        Family("value", "A value of the plant's watch list.", watch.Zip(values, (value, number) => ($"{{name=\"{value.Name}\"}}", number)));

        context.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        await context.Response.WriteAsync(text.ToString());

        void One(string name, string help, double value) => Family(name, help, [("", value)]);

        // Labels need no escapes: the plant reader allows no quote, backslash or line break in a name.
        void ByBus(string name, string help, Func<BusSnapshot, double> valueOf) =>
            Family(name, help, buses.Select(bus => ($"{{bus=\"{bus.Name}\"}}", valueOf(bus))));

        void ByNode(string name, string help, Func<NodeSnapshot, double> valueOf) =>
            Family(name, help, buses.SelectMany(bus => bus.Nodes, (bus, node) => ($"{{bus=\"{bus.Name}\",node=\"{node.Name}\"}}", valueOf(node))));

        void Family(string name, string help, IEnumerable<(string Labels, double Value)> samples)
        {
            var type = name.EndsWith(Counted, StringComparison.Ordinal) ? "counter" : "gauge";
            text.Append($"# HELP canemu_{name} {help}\n# TYPE canemu_{name} {type}\n");
            foreach (var (labels, value) in samples)
            {
                var number = value switch { double.PositiveInfinity => "+Inf", double.NegativeInfinity => "-Inf", _ => $"{value}" };
                text.Append($"canemu_{name}{labels} {number}\n");
            }
        }
    }
}
