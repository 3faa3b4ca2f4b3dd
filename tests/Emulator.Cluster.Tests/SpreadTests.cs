using Emulator.Cluster.Clients;
using Emulator.Plants;

namespace Emulator.Cluster.Tests;

public class SpreadTests
{
    [Theory]
    [InlineData("", "1 1", "a | b c d")]
    [InlineData("", "1 1 1 1 1", "a | b | c | d | ")]
    [InlineData("bridges: [{ from: b, to: a, latency: 5ms }]", "1 1", "a | b c d")]
    [InlineData("bridges: [{ from: b, to: a, latency: 4999us }]", "1 1", "a b | c d")]
    [InlineData("bridges: [{ from: b, to: a, latency: 1ms }, { from: d, to: b, latency: 1ms }]", "1 1", "a b d | c")]
    [InlineData("signal-latency: 1ms\nsignals: { nd.ai1: { expr: na.ai1 } }", "1 1", "a d | b c")]
    public void Buses_go_by_their_load_and_close_ones_stay_together(string links, string threads, string expected)
    {
        var plant = PlantReader.ReadText(
            $$"""
            buses: { a: 1M, b: 1M, c: 1M, d: 1M }
            nodes:
              na: { device: can-cbx-ai814, bus: a, id: 1, stored: { 0x1017: 1 } }
              nb: { device: can-cbx-ai814, bus: b, id: 1 }
              nc: { device: can-cbx-ai814, bus: c, id: 1 }
              nd: { device: can-cbx-ai814, bus: d, id: 1 }
            {{links}}
            """,
            ".");

        var shares = new BusSpread(plant).Over([.. threads.Split(' ').Select(int.Parse)]);

        Assert.Equal(expected, string.Join(" | ", shares.Select(buses => string.Join(' ', buses.Select(bus => plant.Buses[bus].Name)))));
    }

    [Fact]
    public void Equal_buses_are_shared_in_the_ratio_of_the_threads() =>
        Assert.Equal([4, 12], new BusSpread(PlantReader.Read([Repository.PathOf("config/factory")])).Over([1, 3]).Select(buses => buses.Length));
}
