namespace Emulator.Plants.Yaml;

/// <summary>The keys that one kind of map takes.</summary>
internal sealed class KeySet
{
    private readonly string _keys;

    /// <param name="what">How errors name the map, such as <c>a bus</c>.</param>
    /// <param name="keys">Separated by spaces, each followed by its synonyms, as in <c>to over|duration</c>.</param>
    public KeySet(string what, string keys)
    {
        (What, _keys) = (what, keys);
        foreach (var spellings in keys.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(key => key.Split('|')))
        {
            foreach (var spelling in spellings)
            {
                Spellings[spelling] = spellings[0];
            }
        }
    }

    public string What { get; }

    /// <summary>Each accepted key, and the one that it is a synonym of.</summary>
    public OrderedDictionary<string, string> Spellings { get; } = [];

    public KeySet With(IEnumerable<string> more, string? what = null) => new(what ?? What, string.Join(' ', more.Prepend(_keys)));
}

/// <summary>A map whose keys are checked against a <see cref="KeySet"/>, and looked up by their main spelling.</summary>
internal sealed class Fields
{
    private readonly Dictionary<string, YamlPair> _given = [];
    private readonly string _what;

    public Fields(YamlNode node, KeySet keys)
    {
        (Node, _what) = (node, keys.What);
        foreach (var pair in node.Pairs(keys.What))
        {
            if (!keys.Spellings.TryGetValue(pair.Name, out var key))
            {
                var hint = pair.Name.Contains(':') ? "; put a space after the colon" : Spelling.Hint(pair.Name, keys.Spellings.Values.Distinct());
                throw pair.Key.Error($"unknown key '{pair.Name}' in {keys.What}{hint}");
            }

            if (!_given.TryAdd(key, pair))
            {
                throw pair.Key.Error($"'{pair.Name}' and '{_given[key].Name}' mean the same; keep one");
            }
        }
    }

    public YamlNode Node { get; }

    /// <summary>The value of a key; null when it is missing or empty.</summary>
    public YamlNode? this[string key] => _given.GetValueOrDefault(key).Value is { IsNull: false } value ? value : null;

    public YamlNode Need(string key) =>
        this[key] ?? throw (_given.GetValueOrDefault(key).Key?.Error($"'{key}' needs a value") ?? Node.Error($"{_what} needs '{key}'"));

    /// <summary>Refuses an empty value, where leaving it out would silently weaken a check.</summary>
    public YamlNode? IfGiven(string key) => _given.ContainsKey(key) ? Need(key) : null;

    public void Exclude(string one, string other)
    {
        if (this[one] is not null && this[other] is not null)
        {
            throw _given[other].Key.Error($"give '{one}' or '{other}', not both");
        }
    }
}
