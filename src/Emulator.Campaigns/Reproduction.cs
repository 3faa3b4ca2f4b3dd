using System.Text;
using Emulator.Plants;
using Emulator.Simulation.Running;

namespace Emulator.Campaigns;

/// <summary>Writes a shrunk failure as a plant file of its own.</summary>
internal static class Reproduction
{
    private const int MostLettersInName = 48;

    /// <param name="number">From 1, in order of first failure, so that more trials never rename a file.</param>
    /// <returns>The file's path.</returns>
    public static string Write(string folder, int number, Plant plant, RunSettings settings, Counterexample shrunk)
    {
        var (scenario, failure) = shrunk;
        var letters = string.Concat(failure.Check.Take(MostLettersInName).Select(letter => char.IsAsciiLetterOrDigit(letter) ? char.ToLowerInvariant(letter) : ' '));
        var path = Path.Combine(folder, $"{string.Join('-', [$"failure-{number}", .. letters.Split(' ', StringSplitOptions.RemoveEmptyEntries)])}.yaml");
        var text = $"# Fails: {Printable.Of(failure.Check)}\n# At {failure.Time}: {Printable.Of(failure.Detail)}\n"
            + PlantWriter.Standalone(plant, scenario.Faults, scenario.Seed, settings.Length, folder);
        Files.Replace(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
        return path;
    }
}
