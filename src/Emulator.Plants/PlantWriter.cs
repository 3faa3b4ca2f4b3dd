using Emulator.Plants.Yaml;

namespace Emulator.Plants;

internal static class PlantWriter
{
    /// <summary>The plant as one file without <c>campaign:</c>, to be saved in <paramref name="folder"/>.</summary>
    /// <param name="faults">Added after the plant's own.</param>
    /// <param name="length">Null keeps the plant's own.</param>
    public static string Standalone(Plant plant, IReadOnlyList<FaultSpec> faults, ulong seed, SimTime? length, string folder)
    {
        var (document, paths, _) = plant.Source;
        List<YamlPair> sections = [YamlWriter.Pair("name", YamlWriter.Scalar(plant.Name)), YamlWriter.Pair("seed", YamlWriter.Scalar($"{seed}"))];
        if ((length ?? plant.Length) is { } duration)
        {
            sections.Add(YamlWriter.Pair("for", YamlWriter.Scalar($"{duration}")));
        }

        sections.AddRange(document.Without("name", "seed", "for", "campaign", "faults").Pairs);
        if (plant.Faults.Count + faults.Count > 0)
        {
            sections.Add(YamlWriter.Pair("faults", YamlWriter.List(plant.Faults.Concat(faults).Select(Faults.ToMap))));
        }

        var home = Path.GetFullPath(folder == "" ? "." : folder);
        return YamlWriter.Write(
            YamlWriter.Map(sections),
            blockLevels: 2,
            scalar => paths.TryGetValue(scalar, out var path) ? Path.GetRelativePath(home, path).Replace('\\', '/') : null);
    }
}
