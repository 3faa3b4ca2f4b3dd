using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Emulator.Plants.Yaml;

/// <summary>Builds the tree of one document from YamlDotNet's events, stopping as soon as a limit is passed.</summary>
internal sealed class YamlParser
{
    private const string MergeKey = "<<";
    private const string StandardTags = "tag:yaml.org,2002:";

    private readonly Dictionary<string, YamlNode> _anchors = [];
    private readonly Parser _events;
    private readonly string _file;
    private readonly NodeBudget _budget;

    private YamlParser(string text, string file, NodeBudget budget) => (_events, _file, _budget) = (new Parser(new StringReader(text)), file, budget);

    public static YamlNode Parse(string text, string file, NodeBudget budget)
    {
        // DOS editors end a file with Ctrl-Z.
        text = text.TrimEnd('\0', '\x1A');
        if (text.Contains('\0'))
        {
            throw new InputException("this is a binary file, not YAML", new SourceLocation(file, 1, 1));
        }

        var parser = new YamlParser(text, file, budget);
        try
        {
            return parser.Document();
        }
        catch (YamlException error)
        {
            throw NotYaml(text, error.Message, parser.At(error.Start));
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or FormatException or OverflowException)
        {
            // YamlDotNet's scanner reports some broken flow collections and escapes this way.
            throw NotYaml(text, "a bracket, quote or escape is not closed", parser.At(parser._events.Current?.End ?? Mark.Empty));
        }
    }

    private static InputException NotYaml(string text, string message, SourceLocation location)
    {
        // YamlDotNet puts a bad tab at the start of the scalar before it.
        var number = 0;
        foreach (var line in message.Contains("tab", StringComparison.Ordinal) ? text.AsSpan().EnumerateLines() : default)
        {
            if (++number >= location.Line && line.TrimStart(' ').StartsWith('\t'))
            {
                return new InputException("not valid YAML: indent with spaces, not tabs", location with { Line = number, Column = 1 });
            }
        }

        return new YamlScalar("", true, location).Error($"not valid YAML: {message.TrimEnd('.')}");
    }

    private SourceLocation At(Mark mark) => new(_file, (int)mark.Line, (int)mark.Column);

    private YamlNode Document()
    {
        YamlNode root = new YamlScalar("", true, new SourceLocation(_file, 1, 1));
        _events.Consume<StreamStart>();
        while (_events.TryConsume<DocumentStart>(out _))
        {
            var document = Node(0);
            _events.Consume<DocumentEnd>();
            if (!document.IsNull)
            {
                root = root.IsNull ? document : throw document.Error("a file holds one YAML document; remove the '---' above this line");
            }
        }

        return root;
    }

    private YamlNode Node(int depth)
    {
        if (_events.TryConsume<AnchorAlias>(out var alias))
        {
            return Alias(alias, depth);
        }

        var start = _events.Consume<NodeEvent>();
        var location = At(start.Start);
        if (!start.Tag.IsEmpty && !start.Tag.Value.StartsWith(StandardTags, StringComparison.Ordinal))
        {
            throw new InputException("YAML reads a leading '!' as a tag; put the text in quotes, or write 'not'", location);
        }

        _budget.Spend(YamlScalar.SizeOf((start as Scalar)?.Value.Length ?? 0), location);
        NodeBudget.CheckDepth(start is Scalar ? depth : depth + 1, location);
        YamlNode node = start switch
        {
            Scalar scalar => new YamlScalar(scalar.Value, scalar.Style == ScalarStyle.Plain && scalar.Tag.IsEmpty, location),
            SequenceStart => List(depth + 1, location),
            _ => Map(depth + 1, location),
        };
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor.Value] = node;
        }

        return node;
    }

    private YamlNode Alias(AnchorAlias alias, int depth)
    {
        var (name, location) = (alias.Value.Value, At(alias.Start));
        if (!_anchors.TryGetValue(name, out var node))
        {
            var hint = _anchors.Count == 0 ? "; text that starts with '*' needs quotes" : Spelling.Hint(name, _anchors.Keys);
            throw new YamlScalar(name, true, location).Error($"no anchor '{name}' is complete before this alias{hint}");
        }

        _budget.Spend(node.Size, location);
        NodeBudget.CheckDepth(depth + node.Depth, location);
        return node;
    }

    private YamlList List(int depth, SourceLocation location)
    {
        var items = new List<YamlNode>();
        while (!_events.TryConsume<SequenceEnd>(out _))
        {
            items.Add(Node(depth));
        }

        return new YamlList(items, location);
    }

    private YamlMap Map(int depth, SourceLocation location)
    {
        var own = new List<YamlPair>();
        var merged = new List<YamlPair>();
        while (!_events.TryConsume<MappingEnd>(out _))
        {
            var written = Node(depth);
            var key = written as YamlScalar ?? throw written.Error("a key must be plain text");
            var value = Node(depth);
            if (key is { Value: MergeKey, IsPlain: true })
            {
                merged.AddRange(value.Items().SelectMany(source => source.Pairs("what '<<' merges")));
            }
            else
            {
                own.Add(new YamlPair(key, value));
            }
        }

        var map = YamlMap.OfDistinct(own, location);
        if (merged.Count == 0)
        {
            return map;
        }

        // An override keeps the place of the entry that it replaces, because 'configure' is written in order.
        var overrides = own.ToDictionary(pair => pair.Name);
        return new YamlMap(
            [.. merged.Concat(own).DistinctBy(pair => pair.Name).Select(pair => overrides.GetValueOrDefault(pair.Name, pair))], location);
    }
}
