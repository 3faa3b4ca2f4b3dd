namespace Emulator.Plants.Tests;

public sealed class BenchmarkPlantTests
{
    [Fact]
    public void The_ring_reads_with_one_model_for_its_64_nodes()
    {
        var plant = PlantReader.Read([Repository.PathOf("tools/bench/ring64")]);

        Assert.Equal(64, plant.Nodes.Count);
        Assert.Single(plant.Nodes.Select(node => node.Model).Distinct());
        Assert.Equal([0xC0, 0x01, 0, 0], plant.Nodes[0].Settings.Stored.Single().Bytes);
        Assert.Equal(["wait 100ms", "nmt start", "expect n64.0x2001.2 == 63 within 100ms"], plant.Steps.Select(step => step.Text));
        Assert.Empty(plant.Warnings.Concat(PlantLint.Check(plant)));
    }
}
