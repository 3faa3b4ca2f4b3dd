using System.Xml.Linq;

namespace Emulator.EndToEnd.Tests;

public class LayerTests
{
    private static readonly string[] Layers =
        ["Basics", "Can", "CanOpen", "Traces", "Devices", "Plants", "Simulation", "Campaigns", "Cluster", "Links", "Reports", "Web", "Library", "Cli"];

    public static TheoryData<string> Projects =>
        [.. Directory.GetDirectories(Repository.PathOf("src")).Select(folder => Path.GetFileName(folder)["Emulator.".Length..])];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_refers_only_to_the_layers_below_it(string layer)
    {
        Assert.Contains(layer, Layers);
        Assert.All(References(layer, "ProjectReference"), path => Assert.Contains(Path.GetFileNameWithoutExtension(path)["Emulator.".Length..], Layers.TakeWhile(lower => lower != layer)));
    }

    [Fact]
    public void The_layers_below_the_simulation_know_nothing_of_akka() =>
        Assert.DoesNotContain(Layers.TakeWhile(layer => layer != "Simulation").SelectMany(layer => References(layer, "PackageReference")), package => package.StartsWith("Akka", StringComparison.Ordinal));

    private static IEnumerable<string> References(string layer, string kind) =>
        XDocument.Load(Repository.PathOf($"src/Emulator.{layer}/Emulator.{layer}.csproj")).Descendants(kind)
            .Select(element => (string)element.Attribute("Include"));
}
