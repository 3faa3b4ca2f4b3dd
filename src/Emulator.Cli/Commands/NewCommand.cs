using System.CommandLine;
using Emulator.Cli.Terminal;

namespace Emulator.Cli.Commands;

/// <summary>Each folder of <c>config/</c> is an example, built into the executable.</summary>
internal sealed class NewCommand : Command
{
    private readonly Argument<string> _example = new("EXAMPLE") { DefaultValueFactory = _ => "press" };

    public NewCommand()
        : base("new", "Write an example plant into the current folder")
    {
        _example.Description = $"One of {string.Join(", ", Examples().Select(example => example.Key))}";
        Add(_example);
        SetAction(parsed => Write(parsed.GetRequiredValue(_example)));
        this.WithExamples("canemu new", "canemu new factory");
    }

    private static string[] Parts(string resource) => resource.Split('/', '\\');

    private static ILookup<string, string> Examples() =>
        typeof(NewCommand).Assembly.GetManifestResourceNames().Where(name => Parts(name) is ["config", _, _]).Order(StringComparer.Ordinal)
            .ToLookup(name => Parts(name)[1]);

    private static void Write(string example)
    {
        var examples = Examples();
        if (!examples.Contains(example))
        {
            throw new InputException($"there is no example '{example}'{Spelling.Hint(example, examples.Select(known => known.Key))}");
        }

        if (examples[example].Select(resource => Parts(resource)[^1]).FirstOrDefault(Path.Exists) is { } existing)
        {
            throw new InputException("this file exists already, so nothing was written", new SourceLocation(existing));
        }

        foreach (var resource in examples[example])
        {
            using var content = typeof(NewCommand).Assembly.GetManifestResourceStream(resource) ?? Stream.Null;
            Files.Write(Parts(resource)[^1], content.CopyTo);
            Console.WriteLine($"wrote {Parts(resource)[^1]}");
        }

        Console.WriteLine($"run it with: canemu run {example}.yaml");
    }
}
