using System.Text.RegularExpressions;
using Emulator.Can;
using Emulator.CanOpen;
using Emulator.Plants.Yaml;

namespace Emulator.Plants.Reading;

/// <summary>Reads <c>steps</c>.</summary>
internal sealed partial class StepReader(SignalReader signals, PlantFiles files)
{
    private const string Forever = "forever";
    private const int LongestText = 200;

    private static readonly SimTime DefaultPatience = SimTime.FromSeconds(1L);

    private readonly PlantNames _names = signals.Names;
    private readonly SdoStepReader _transfers = new(signals.Names, files);

    public List<Step> Read(YamlNode? steps) => [.. steps.Items().SelectMany(ReadEntry)];

    /// <summary>A step's text for reports: its keys and values as they were written, without the punctuation.</summary>
    private static string TextOf(string kind, YamlMap step) =>
        step["name"]?.Text() ?? Spell(step.Without("steps").Pairs.OrderBy(pair => pair.Name != kind));

    private static string Spell(IEnumerable<YamlPair> pairs) => string.Join(' ', pairs.Select(pair => $"{pair.Name} {Spell(pair.Value)}"));

    private static string Spell(YamlNode node)
    {
        var text = node switch
        {
            YamlScalar scalar => scalar.Value.Trim(),
            YamlMap map => string.Join(", ", map.Pairs.Select(pair => $"{pair.Name}: {Spell(pair.Value)}")),
            _ => string.Join(", ", node.Items().Select(Spell)),
        };
        return Printable.Of(text.Length <= LongestText ? text : $"{text[..LongestText]}...");
    }

    private static string KindOf(YamlMap step)
    {
        var kinds = step.Pairs.Where(pair => Keys.Steps.ContainsKey(pair.Name)).ToList();
        if (kinds.Count > 1)
        {
            throw kinds[1].Key.Error($"'{kinds[1].Name}' is a step of its own; start it with '- '");
        }

        var stray = step.Pairs.OrderBy(pair => Keys.Steps.Values.Any(keys => keys.Spellings.ContainsKey(pair.Name))).Select(pair => pair.Key);
        return kinds.Count == 1 ? kinds[0].Name
            : stray.FirstOrDefault() is { } key ? throw key.Error($"unknown step '{key.Value}'{Spelling.Hint(key.Value, Keys.Steps.Keys)}")
            : throw step.Error("this step is empty");
    }

    private static bool MayTakeTime(Step step) => step switch
    {
        WaitStep wait => wait.Duration > SimTime.Zero,
        ExpectStep expect => expect.Within > SimTime.Zero || expect.For > SimTime.Zero,
        ExpectFrameStep frame => frame.Duration > SimTime.Zero,
        RepeatStep repeat => repeat.Count != 0 && repeat.Steps.Any(MayTakeTime),
        _ => step is SdoStep or LssStep or ReplayStep,
    };

    public static FramePattern PatternOf(YamlNode written)
    {
        var text = written.Text().Replace(".", "").ToUpperInvariant();
        if (CanFrame.TryParse(text, out var exact))
        {
            return new FramePattern(exact.ToString());
        }

        var parts = text.Split('#', 2);
        var id = CanId.TryParse(parts[0], out var parsed) ? parsed.ToString() : PlantNames.IsPattern(parts[0]) ? parts[0] : "";
        var pattern = $"{id}#{(parts.Length == 2 ? parts[1] : "*")}";
        return Pattern().IsMatch(pattern)
            ? new FramePattern(pattern)
            : throw written.Error($"'{written.Text()}' is not a frame pattern: write ID#DATA in hex, with ? for a digit and * for any rest");
    }

    [GeneratedRegex(@"^([0-9A-F?]{3}|[0-9A-F?]{8}|[0-9A-F?]{0,8}\*)#(R[1-8?*]?|([0-9A-F?]{2}){0,8}|[0-9A-F?]{0,16}\*[0-9A-F?]{0,16})\z")]
    private static partial Regex Pattern();

    private IEnumerable<Step> ReadEntry(YamlNode entry)
    {
        var step = entry as YamlMap ?? throw entry.Error("a step is a map with a space after each colon, such as 'wait: 100ms'");
        var kind = KindOf(step);
        var (text, location) = (TextOf(kind, step), entry.Location);
        if (kind == "fault")
        {
            return [new FaultStep(new FaultReader(_names).Read(step, isStep: true)) { Text = text, Location = location }];
        }

        var fields = new Fields(step, Keys.Steps[kind]);
        var value = fields.Need(kind);
        if (kind == "write")
        {
            var writes = value.OrderedPairs("'write'");
            if (writes.Count == 0)
            {
                throw value.Error("'write' needs an object and a value, as in { valves.0x7300.1: 2500 }");
            }

            return writes.Select(pair =>
            {
                var single = new YamlMap([.. step.Without(kind).Pairs, YamlWriter.Pair(kind, YamlWriter.Map([pair]))], location);
                return _transfers.Read(pair.Key, pair.Value, fields, TextOf(kind, single), writes.Count == 1 ? location : pair.Key.Location);
            });
        }

        return [kind switch
        {
            "wait" => new WaitStep(value.Duration()) { Text = text, Location = location },
            "send" => new SendStep(BusOf(fields), value.Blame(() => CanFrame.Parse(value.Text()))) { Text = text, Location = location },
            "nmt" => ReadNmt(fields, text),
            "read" => _transfers.Read(value, null, fields, text, location),
            "lss" => ReadLss(new Fields(value, Keys.Lss), text, location),
            "set" => new SetStep(signals.Add(value.Pairs("'set'"), atStart: false)) { Text = text, Location = location },
            "expect" => new ExpectStep(_names.Parse(value), fields.IfGiven("within")?.Duration(), fields.IfGiven("for")?.Duration())
            {
                Text = text,
                Location = location,
            },
            "expect-frame" => ReadFrameCheck(fields, value, fields["within"]?.Duration() ?? DefaultPatience, text),
            "expect-no-frame" => ReadFrameCheck(fields, value, fields.Need("for").Duration(), text) with { Absent = true },
            "replay" => ReadReplay(fields, text),
            _ => ReadRepeat(fields, text),
        }];
    }

    private int BusOf(Fields fields) => PlantNames.BusOf(fields, _names.Buses).Index;

    private ExpectFrameStep ReadFrameCheck(Fields fields, YamlNode pattern, SimTime duration, string text) =>
        new(BusOf(fields), PatternOf(pattern), duration, false) { Text = text, Location = fields.Node.Location };

    // A node is given by its name, or by an ID that only one node has.
    private NodeSpec? NodeOf(Fields fields)
    {
        if (fields.IfGiven("node") is not { } given)
        {
            return null;
        }

        var bus = fields["bus"]?.OneOf("bus", _names.Buses);
        var node = Numbers.TryParseInteger(given.Text(), out var id)
            && _names.Nodes.Values.Where(other => other.FinalId.Value == id && other.Bus == (bus?.Index ?? other.Bus)).ToList() is [var only]
                ? only
                : given.OneOf("node", _names.Nodes);
        return bus is null || bus.Index == node.Bus ? node : throw given.Error($"{node.Name} is not on the bus {bus.Name}");
    }

    private NmtStep ReadNmt(Fields fields, string text)
    {
        var node = NodeOf(fields);
        int[] buses = node is not null ? [node.Bus] : fields["bus"] is not null ? [BusOf(fields)] : [.. Enumerable.Range(0, _names.Buses.Count)];
        return new NmtStep(fields.Need("nmt").OneOf("NMT command", Nmt.Commands), node, buses) { Text = text, Location = fields.Node.Location };
    }

    private LssStep ReadLss(Fields fields, string text, SourceLocation location)
    {
        var node = NodeOf(fields);
        var id = fields["id"] is { } given ? new NodeId((byte)given.Whole(1, byte.MaxValue)) : (NodeId?)null;
        if (id is { IsConfigured: false } && id != NodeId.Unconfigured)
        {
            throw fields.Need("id").Error("node IDs go from 1 to 127, or 255 to wait for LSS");
        }

        var (rate, store) = (fields["bitrate"]?.Rate(), fields["store"]?.Flag() ?? false);
        if (rate is { } wanted && !CanOpen.Lss.LssProtocol.BitRates.Contains(wanted))
        {
            throw fields.Need("bitrate").Error($"LSS has no code for {wanted}; it has {string.Join(", ", CanOpen.Lss.LssProtocol.BitRates)}");
        }

        return id is null && rate is null && !store
            ? throw fields.Node.Error("'lss' needs 'id', 'bitrate' or 'store'")
            : new LssStep(node?.Bus ?? BusOf(fields), node, id, rate, store) { Text = text, Location = location };
    }

    private ReplayStep ReadReplay(Fields fields, string text)
    {
        var path = files.PathOf(fields.Need("replay"));
        return files.UsesDisk && !File.Exists(path)
            ? throw fields.Need("replay").Error(PlantFiles.Missing(path))
            : new ReplayStep(BusOf(fields), path, fields["ids"].IdRanges(), fields["channel"]?.Text())
            {
                Text = text,
                Location = fields.Node.Location,
            };
    }

    private RepeatStep ReadRepeat(Fields fields, string text)
    {
        var times = fields.Need("repeat");
        var count = times.Text() == Forever ? (long?)null
            : Numbers.TryParseInteger(times.Text(), out _) ? (long)times.Whole(0, long.MaxValue)
            : throw times.Error($"'repeat' takes a count or '{Forever}', not '{times.Text()}'");
        var steps = Read(fields.Need("steps"));
        return steps.Count == 0 ? throw fields.Need("steps").Error("there are no steps to repeat")
            : count is null && !steps.Exists(MayTakeTime) ? throw times.Error("these steps take no time, so they would never end; add a 'wait'")
            : new RepeatStep(count, steps) { Text = text, Location = fields.Node.Location };
    }
}
