using System.CommandLine;
using Emulator.Simulation;
using Emulator.Simulation.Running;

namespace Emulator.Cli.Options;

/// <summary>Where a plant runs. That never changes the result.</summary>
internal sealed class PlacementOptions
{
    private readonly Option<int?> _threads = Parsers.Count("--threads", "How many threads to use. Default: one for each core", most: 1024);

    public PlacementOptions(Command command) => command.Add(_threads);

    /// <summary>Starts the actor system in the background, so that the plant can be read meanwhile.</summary>
    public static Task<Engine> StartEngine() => Task.Run(() => Engine.Start());

    public int Threads(ParseResult parsed) => parsed.GetValue(_threads) ?? Environment.ProcessorCount;

    public Placement Read(ParseResult parsed, Engine engine) => engine.Here(Threads(parsed));
}
