namespace Emulator.Plants.Yaml;

/// <summary>A piece of a YAML document, and where it was written. Aliases share nodes, so none is ever changed.</summary>
[NotSaved]
internal abstract class YamlNode(SourceLocation location)
{
    private const int LongestCause = 400;

    public SourceLocation Location => location;

    /// <summary>How many nodes it stands for once every alias is written out.</summary>
    public abstract long Size { get; }

    public virtual int Depth => 0;

    public virtual bool IsNull => false;

    /// <summary>An error at this node. A cause may quote any text of the user's, so it is kept short and printable.</summary>
    public InputException Error(string cause) => new(
        Printable.Of(cause.Length <= LongestCause ? cause : $"{cause[..(LongestCause / 2)]}...{cause[^(LongestCause / 2)..]}"), Location);

    /// <summary>Gives this node's location to the errors of <paramref name="read"/> that have none.</summary>
    public T Blame<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error) when (error.Location is null)
        {
            throw Error(error.Cause);
        }
    }
}

internal sealed class YamlScalar(string text, bool isPlain, SourceLocation location) : YamlNode(location)
{
    // Long text counts as several nodes, or aliases could multiply it without limit.
    private const int CharactersPerNode = 64;

    public string Value => text;

    /// <summary>Whether it was written without quotes.</summary>
    public bool IsPlain => isPlain;

    public override long Size => SizeOf(text.Length);

    public override bool IsNull => isPlain && SpellsNull(text);

    public static long SizeOf(long characters) => 1 + (characters / CharactersPerNode);

    public static bool SpellsNull(string text) => text is "" or "~" or "null" or "Null" or "NULL";
}

internal sealed class YamlList(IReadOnlyList<YamlNode> items, SourceLocation location) : YamlNode(location)
{
    public IReadOnlyList<YamlNode> Items { get; } = items;

    public override long Size { get; } = 1 + items.Sum(item => item.Size);

    public override int Depth { get; } = 1 + (items.Count == 0 ? 0 : items.Max(item => item.Depth));
}

internal readonly record struct YamlPair(YamlScalar Key, YamlNode Value)
{
    public string Name => Key.Value;
}

internal sealed class YamlMap(IReadOnlyList<YamlPair> pairs, SourceLocation location) : YamlNode(location)
{
    public IReadOnlyList<YamlPair> Pairs { get; } = pairs;

    public override long Size { get; } = 1 + pairs.Sum(pair => pair.Key.Size + pair.Value.Size);

    public override int Depth { get; } = 1 + (pairs.Count == 0 ? 0 : pairs.Max(pair => pair.Value.Depth));

    /// <summary>The value of a key; null when it is missing or empty.</summary>
    public YamlNode? this[string key] => Pairs.FirstOrDefault(pair => pair.Name == key).Value is { IsNull: false } value ? value : null;

    /// <summary>A map whose keys are checked to differ.</summary>
    public static YamlMap OfDistinct(IReadOnlyList<YamlPair> pairs, SourceLocation location)
    {
        var seen = new Dictionary<string, YamlScalar>(pairs.Count);
        foreach (var (key, _) in pairs)
        {
            if (!seen.TryAdd(key.Value, key))
            {
                var advice = key.Value.Contains("0x", StringComparison.Ordinal) ? "; to write an object twice, use a list of maps" : "";
                throw key.Error($"duplicate key '{key.Value}', first given on line {seen[key.Value].Location.Line}{advice}");
            }
        }

        return new YamlMap(pairs, location);
    }

    public YamlMap Without(params string[] keys) => new([.. Pairs.Where(pair => !keys.Contains(pair.Name))], Location);
}
